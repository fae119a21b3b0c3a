"""The one queue. A job's row is the truth; a Celery message only says which row to look at."""
