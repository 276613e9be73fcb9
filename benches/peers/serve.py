"""Runs the peers for `cargo xtask peers`: one JSON request a line in, one JSON reply a line out.

A request names a `peer` and a number of `calls`, and the reply has their CPU `seconds`. A request
with `inputs` (each a `path` and a `shape`) first sets the peer up afresh, off the clock; if its
package is not installed, the reply is `missing`. A request with the path of an `answer` has the last
result written there. All files hold little-endian doubles, row by row.
"""

import json
import os
import sys
import time
from typing import Any

import numpy as np

from peers import PEERS, Call


def respond(request: dict[str, Any], calls: dict[str, Call]) -> dict[str, Any]:
    name = request["peer"]
    if "inputs" in request:
        inputs = {
            key: np.fromfile(array["path"], "<f8").reshape(array["shape"])
            for key, array in request["inputs"].items()
        }
        try:
            calls[name] = PEERS[name](**inputs)
        except ImportError as error:
            return {"missing": str(error)}
    call = calls[name]
    start = time.process_time()
    for _ in range(request["calls"]):
        answer = call()
    seconds = time.process_time() - start
    if "answer" in request:
        np.asarray(answer, "<f8").tofile(request["answer"])
    return {"seconds": seconds}


def main() -> None:
    # Whatever a peer prints must stay out of the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    calls: dict[str, Call] = {}
    for line in sys.stdin:
        print(json.dumps(respond(json.loads(line), calls)), file=replies, flush=True)


if __name__ == "__main__":
    main()
