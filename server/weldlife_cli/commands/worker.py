"""weldlife worker"""

from weldlife_server.config.settings import Settings


def worker(settings: Settings) -> None:
    """Run one more worker on a server's store."""
    from weldlife_server.config import logs
    from weldlife_server.jobs.worker import work_alone

    logs.start_logging(settings)
    work_alone(settings, lambda: print("worker ready", flush=True))
