"""FileService: a data file's bytes in, a loading out."""

import grpc

from weldlife_api.v1 import files_pb2 as pb
from weldlife_api.v1 import files_pb2_grpc
from weldlife_server.rpc.calls import checkpoint_of, rpc
from weldlife_server.uploads.uploads import Uploads


class FileService(files_pb2_grpc.FileServiceServicer):
    def __init__(self, uploads: Uploads) -> None:
        self._uploads = uploads

    @rpc
    def ReadFile(
        self, request: pb.ReadFileRequest, context: grpc.ServicerContext
    ) -> pb.ReadFileResponse:
        return self._uploads.read(request, checkpoint_of(context))

    @rpc
    def GetFileLimits(
        self, request: pb.GetFileLimitsRequest, context: grpc.ServicerContext
    ) -> pb.GetFileLimitsResponse:
        return self._uploads.limits
