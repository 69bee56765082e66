"""moto's stand-in for S3, on loopback."""

from contextlib import contextmanager

import pytest
from moto.server import ThreadedMotoServer

# Without credentials of its own, boto3 would look for the machine's.
VARIABLES = {
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_DEFAULT_REGION": "us-east-1",
    "no_proxy": "127.0.0.1",
}


@contextmanager
def s3_endpoint():
    """Its address. Within the block, this process and any portal made there can use it."""
    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    try:
        with pytest.MonkeyPatch.context() as patch:
            for name, value in VARIABLES.items():
                patch.setenv(name, value)
            yield "http://{}:{}".format(*server.get_host_and_port())
    finally:
        server.stop()
