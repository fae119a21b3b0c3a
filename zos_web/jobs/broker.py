"""The Celery application, and the sending of messages."""

import logging
from typing import Any

from celery import Celery
from django.conf import settings
from kombu import Queue

from zos_web.jobs.models import Lane
from zos_web.web import redis_outage

TASK = "zos.job"
FOLDER = settings.ZOS_DATA / "queue"
logger = logging.getLogger(__name__)


def _transport() -> dict[str, Any]:
    if settings.ZOS_BROKER_URL.startswith("filesystem:"):
        FOLDER.mkdir(exist_ok=True)
        options = {"data_folder_in": str(FOLDER), "data_folder_out": str(FOLDER), "polling_interval": 0.02}
        transport = "zos_web.jobs.folder_broker:Transport"
        return {"broker_transport": transport, "broker_transport_options": options}
    limits = {"socket_connect_timeout": 2, "socket_timeout": 2, "socket_keepalive": True}
    # With ack_emulation, a worker whose acknowledgement times out never takes another message. The sweeper resends.
    options = {"global_keyprefix": settings.ZOS_REDIS_PREFIX, "ack_emulation": False, **limits}
    return {"broker_transport_options": options}


app = Celery("zos", fixups=[], broker=settings.ZOS_BROKER_URL)
app.conf.update(
    # Celery would prefer the environment's address to `broker`, and that one does not verify certificates.
    broker_read_url=settings.ZOS_BROKER_URL,
    broker_write_url=settings.ZOS_BROKER_URL,
    task_queues=[Queue(lane, routing_key=lane) for lane in Lane.values],
    task_default_queue=Lane.LONG.value,
    task_ignore_result=True,
    # With these two a worker holds no message that it has no process for, which an idle worker could take.
    # A message that comes twice does no harm: the second finds no job waiting.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_pool_limit=settings.ZOS_WEB_THREADS,
    **_transport(),
)


def send(kind: str, job_id: Any, lane: str) -> bool:
    """Wakes a worker, which takes the job whose turn it is. False if the broker is down: the sweeper sends it later."""
    if redis_outage.is_on():
        return False
    try:
        with app.producer_or_acquire() as producer:
            producer.connection.ensure_connection(max_retries=0)
            app.send_task(TASK, (kind, str(job_id)), queue=lane, producer=producer, retry=False, ignore_result=True)
    except Exception as error:  # each transport has errors of its own
        logger.warning("the broker did not take a job", extra={"fields": {"job": job_id, "error": repr(error)}})
        if not settings.ZOS_BROKER_URL.startswith("filesystem:"):
            redis_outage.note()
        return False
    return True


def waiting(lane: str) -> int | None:
    """How many messages wait in a lane; None if the broker is down."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            return connection.default_channel.queue_declare(lane, durable=True, auto_delete=False).message_count
    except Exception:
        return None
