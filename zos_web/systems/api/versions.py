"""ETag and If-Match: a client that has not seen the latest change cannot overwrite it."""

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from zos_web.i18n import N_
from zos_web.web.errors import StaleEdit, VersionRequired

_ABOUT = "The ETag that was last read, or `*` to overwrite whatever is there."
IF_MATCH = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, required=True, description=_ABOUT)
OPTIONAL_IF_MATCH = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description=_ABOUT)
ETAG = OpenApiParameter("ETag", str, OpenApiParameter.HEADER, response=[200, 201])


def etag(digest: str) -> dict[str, str]:
    return {"ETag": f'"{digest}"'}


def guarded_by(request: Request, digest: str, revision: int, *, required: bool = True) -> int | None:
    """The `base` for a service: `revision` if the client has seen `digest`, and None if it asks for no guard."""
    sent = request.headers.get("If-Match", "").strip()
    if not sent and required:
        raise VersionRequired.of(N_("Send If-Match with the ETag that you read, or * to overwrite whatever is there."))
    if sent in ("", "*"):
        return None
    # A proxy that compresses the answer marks its ETag as weak.
    if digest not in (tag.strip().removeprefix("W/").strip('"') for tag in sent.split(",")):
        raise StaleEdit.of(N_("This was changed after you read it. Read it again, and repeat your change."))
    return revision
