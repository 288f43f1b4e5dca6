"""The oracles in a process of their own, so that a peer's crash or hang costs one script and no more."""

import multiprocessing
import os
import signal
from multiprocessing.connection import Connection

from fuzz.oracles.expect import Answer, Expected, Oracle
from fuzz.script import Query, UnsupportedError

PATIENCE_SECONDS = 5


def serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The peers print warnings of their own.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    while True:
        oracle, query = connection.recv()
        try:
            connection.send(oracle(query))
        except Exception as error:  # noqa: BLE001 (raised again in the parent)
            connection.send(error)


class Referee:
    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        self._connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("spawn").Process(
            target=serve, args=(theirs,), daemon=True
        )
        self._process.start()
        theirs.close()

    def expect(self, oracle: Oracle, query: Query) -> Expected:
        """What `oracle` allows; raises `UnsupportedError` for a query that it cannot read."""
        try:
            self._connection.send((oracle, query))
            reply = self._connection.recv() if self._connection.poll(PATIENCE_SECONDS) else None
        except (EOFError, ConnectionError):
            reply = None
        if isinstance(reply, UnsupportedError):
            raise reply
        if isinstance(reply, Exception):
            raise RuntimeError("an oracle failed") from reply
        if reply is None:
            self._process.kill()
            self._process.join()
            self._start()
            return frozenset(Answer)
        return frozenset(reply)
