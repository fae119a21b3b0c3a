"""The one queue. A job's row is the truth; a Celery message only says that there is work."""
