"""What can go wrong with a script."""

import re
from dataclasses import dataclass
from enum import Enum


class Trouble(Enum):
    WRONG = "wrong"
    CRASH = "crash"
    ERROR = "error"
    DIAGNOSTIC = "diagnostic"  # anything on standard error, such as a failed model check
    UNKNOWN = "unknown"
    MODEL = "model"
    CERTIFICATE = "certificate"
    TIMEOUT = "timeout"


@dataclass(frozen=True)
class Finding:
    trouble: Trouble
    detail: str

    def resembles(self, other: "Finding") -> bool:
        """Equal but for positions, which move as a script shrinks."""
        gists = {re.sub(r"\d+", "", finding.detail)[:60] for finding in (self, other)}
        return self.trouble == other.trouble and len(gists) == 1
