"""Relays calls through Python's own XML-RPC client: one JSON line in, one JSON line out."""

import base64
import json
import sys
import xmlrpc.client as rpc


def to_rpc(value):
    if "$date" in value:
        return rpc.DateTime(value["$date"])
    if "$bytes" in value:
        return rpc.Binary(base64.b64decode(value["$bytes"]))
    return value


for line in sys.stdin:
    url, method, params = json.loads(line, object_hook=to_rpc)
    try:
        answer = {"result": getattr(rpc.ServerProxy(url), method)(*params)}
    except rpc.Fault as fault:
        answer = {"fault": {"code": fault.faultCode, "text": fault.faultString}}
    print(json.dumps(answer, default=lambda date: {"$date": date.value}), flush=True)
