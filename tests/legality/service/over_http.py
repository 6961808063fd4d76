"""A server as a caller over HTTP meets it."""

import http.client
import json
import socket
from contextlib import closing
from typing import NamedTuple

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from legality.service.rpcs.table import SERVICE


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json["code"], self.headers["dutyline-reason"], self.headers["dutyline-field"]


def send(address, method, path, body=None, headers=(), tls=None):
    kind, more = (http.client.HTTPSConnection, {"context": tls}) if tls else (http.client.HTTPConnection, {})
    with closing(kind(address, timeout=60, **more)) as connection:
        connection.request(method, path, body, dict(headers))
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def post(server, method, request, headers=(), tls=None):
    request = MessageToDict(request) if isinstance(request, Message) else request
    body = json.dumps(request) if isinstance(request, dict) else request
    headers = {"content-type": "application/json", **dict(headers)}
    return send(server.http_address, "POST", f"/{SERVICE}/{method}", body, headers, tls)


def begun(server, data):
    """A connection on which these bytes have been sent."""
    host, port = server.http_address.split(":")
    connection = socket.create_connection((host, int(port)), timeout=60)
    connection.sendall(data)
    return connection


def head(length, more=""):
    lines = f"POST /{SERVICE}/Check HTTP/1.1\r\nhost: test\r\ncontent-type: application/json\r\n"
    lines += "" if length is None else f"content-length: {length}\r\n"
    return f"{lines}{more}\r\n".encode()


def reply_on(connection):
    with connection:
        (response := http.client.HTTPResponse(connection)).begin()
        return Reply(response.status, response.headers, response.read())
