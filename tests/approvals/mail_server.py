"""Just enough of an SMTP server, on the loopback address."""

import base64
import email.policy
import socketserver
from contextlib import contextmanager, suppress
from threading import Event, Thread


class MailServer(socketserver.TCPServer):
    """`answers` gives the reply to a recipient who is not to be accepted."""

    def __init__(self, tls, is_tls_from_start):
        super().__init__(("127.0.0.1", 0), _Conversation)
        self.tls, self.is_tls_from_start = tls, is_tls_from_start
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.received, self.logins, self.answers = [], [], {}
        # While it is clear, the server stalls at the end of each message.
        self.may_answer = Event()
        self.may_answer.set()


@contextmanager
def mail_server(tls=None, *, is_tls_from_start=False):
    with MailServer(tls, is_tls_from_start) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


class _Conversation(socketserver.BaseRequestHandler):
    def handle(self):
        self.lines, self.recipients, self.is_encrypted = self.request.makefile("rb"), [], False
        with suppress(OSError):  # A client that does not trust the certificate hangs up.
            if self.server.is_tls_from_start:
                self._encrypt()
            self._say("220 ready")
            while line := self.lines.readline().decode().strip():
                self._answer(line.split()[0].upper(), line)
        self.lines.close()
        self.request.close()

    def _answer(self, verb, line):
        reply = "250 ok"
        if verb == "EHLO":
            reply = "250-hello\r\n" + "250-STARTTLS\r\n" * bool(self.server.tls) + "250 AUTH PLAIN"
        elif verb == "STARTTLS":
            self._say("220 go on")
            self._encrypt()
            return
        elif verb == "AUTH":
            _, user, password = base64.b64decode(line.split()[2]).decode().split("\0")
            self.server.logins.append((user, password, self.is_encrypted))
            reply = "235 welcome"
        elif verb == "MAIL":
            self.recipients = []
        elif verb == "RCPT":
            self.recipients.append(line.partition("<")[2].rstrip(">"))
            reply = self.server.answers.get(self.recipients[-1], reply)
        elif verb == "DATA":
            self._say("354 go on")
            content = b"".join(iter(self.lines.readline, b".\r\n"))
            message = email.message_from_bytes(content, policy=email.policy.default)
            self.server.received.append((self.recipients, message))
            self.server.may_answer.wait()
        self._say(reply)

    def _encrypt(self):
        self.lines.close()
        self.request = self.server.tls.wrap_socket(self.request, server_side=True)
        self.lines, self.is_encrypted = self.request.makefile("rb"), True

    def _say(self, reply):
        self.request.sendall(f"{reply}\r\n".encode())
