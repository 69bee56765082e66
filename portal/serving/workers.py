"""Celery's processes: a worker for each lane, and beat."""

import os
import signal
import socket
import warnings
from pathlib import Path
from typing import Any

from celery import bootsteps, signals
from celery.exceptions import SecurityWarning
from django.conf import settings

from portal.broker import broker_file
from portal.celery import app
from submissions.models.jobs import Lane

# Room for the sweep beside a throttled audit, a clean-up and a publication.
CHORE_PROCESSES = 4
HEARTBEAT_SECONDS = 10
# On a machine that they share, pages go before checks.
CHECK_NICENESS = 5


class Heartbeat(bootsteps.StartStopStep):
    """Touches a file while the worker is connected to its broker, for a container's health check."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _beat: Any = None

    def start(self, parent: Any) -> None:
        touch = Path(settings.HEARTBEAT_FILE).touch
        touch()
        self._beat = parent.timer.call_repeatedly(HEARTBEAT_SECONDS, touch)

    def stop(self, parent: Any) -> None:
        if self._beat:
            self._beat.cancel()


@signals.worker_ready.connect
def stop_without_waiting(**_: object) -> None:
    """Celery would let its tasks finish, but one task drains a whole lane, and jobs may be cut off."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def reset_embedded_broker() -> None:
    """Make its tables before the processes start, which would race to do so."""
    broker_file().unlink(missing_ok=True)
    with app.connection_for_write() as connection:
        for lane in Lane.values:
            app.amqp.queues[lane](connection.default_channel).declare()


def run_worker(lane: Lane) -> None:
    if settings.HEARTBEAT_FILE:
        app.steps["consumer"].add(Heartbeat)
    if lane is not Lane.CHORES:
        os.nice(CHECK_NICENESS)
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # the supervisor has run them
    # Celery's alarm at running as root concerns pickled messages, which it does not accept here.
    warnings.simplefilter("ignore", SecurityWarning)
    app.Worker(
        hostname=f"{lane}-{os.getpid()}@{socket.gethostname()}",
        queues=[lane.value],
        concurrency=CHORE_PROCESSES if lane is Lane.CHORES else settings.CHECK_PROCESSES,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def run_beat() -> None:
    # This scheduler keeps no file that a kill could damage.
    app.Beat(scheduler="celery.beat:Scheduler", quiet=True).run()
