"""Background work. A job is a database row with a lease; a Celery message only wakes a worker.

So a lost or repeated message does no harm, and every handler must be safe to run twice.
"""
