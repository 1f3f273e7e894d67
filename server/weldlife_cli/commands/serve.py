"""weldlife serve"""

from weldlife_server.config.settings import (
    Settings,
)


def serve(settings: Settings) -> None:
    """Run the gRPC server, with workers for its jobs, and HTTP if that is asked for."""
    from weldlife_server import serve as server
    from weldlife_server.config import logs

    logs.start_logging(settings)
    server.serve(settings)
