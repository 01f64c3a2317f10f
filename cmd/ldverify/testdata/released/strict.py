"""A program written for the released version. It crashes on any kind or quantity that it has never heard of."""
import json
import sys

KINDS = """constant bernoulli poisson compound exponential gamma gaussian discrete markov fluid birthdeath onoff
    mminf sum""".split()
QUANTITIES = {json.loads(line)["quantity"] for line in open("vectors.jsonl")}


def known(part):
    if "kind" in part and part["kind"] not in KINDS:
        sys.exit("unknown kind " + part["kind"])
    return part


def answer(quantity, p):
    if quantity not in QUANTITIES:
        sys.exit("unknown quantity " + quantity)
    if quantity == "process.cgf" and p["process"]["kind"] == "gaussian":
        process, theta = p["process"], p["theta"]
        return {"value": process["copies"] * theta * (process["mean"] + process["variance"] * theta / 2)}
    if quantity == "queue.exponent" and (p["arrivals"]["kind"], p["service"]["kind"]) == ("gaussian", "constant"):
        arrivals = p["arrivals"]
        return {"value": 2 * (p["service"]["rate"] / arrivals["copies"] - arrivals["mean"]) / arrivals["variance"]}
    return {"error": "unsupported"}


for line in sys.stdin:
    request = json.loads(line, object_hook=known)
    print(json.dumps(answer(request["quantity"], request["params"])), flush=True)
