"""docs/openapi.json describes what a controller really takes and answers."""

import functools
import json
import urllib.parse

import pytest

from sidestep_lab.lsps import between
from sidestep_lab.processes import ROOT
from sidestep_lab.rest import RestError

pytestmark = pytest.mark.topology("ring")

DESCRIPTION = json.loads((ROOT / "docs" / "openapi.json").read_text())
ROUTES = {path.strip("/"): item["get"] for path, item in DESCRIPTION["paths"].items() if "{" not in path}
TYPES = {"string": str, "integer": int, "number": (int, float), "boolean": bool, "array": list, "object": dict}


def assert_fits(value, schema, place):
    if "$ref" in schema:
        schema = functools.reduce(dict.get, schema["$ref"].split("/")[1:], DESCRIPTION)
    if "anyOf" in schema:
        schema = schema["anyOf"][isinstance(value, str)]
    if value is None:
        assert schema.get("nullable"), place
        return
    if "allOf" in schema:
        return assert_fits(value, *schema["allOf"], place)
    assert isinstance(value, TYPES[schema["type"]]), place
    assert value in schema.get("enum", [value]), place
    if schema["type"] == "array":
        for element in value:
            assert_fits(element, schema["items"], f"{place}[]")
    elif schema["type"] == "object":
        assert set(schema["required"]) <= set(value) <= set(schema["properties"]), place
        for name, member in value.items():
            assert_fits(member, schema["properties"][name], f"{place}.{name}")


def check(answer, path, method, status="200"):
    operation = DESCRIPTION["paths"][path][method]
    assert_fits(answer, operation["responses"][status]["content"]["application/json"]["schema"], path)


def named_in_refusal(lab, route, query, before_the_list, method="GET"):
    with pytest.raises(RestError) as refusal:
        lab.controller.rest.request(method, f"/onos/sidestep/{route}?{urllib.parse.urlencode(query or {})}")
    names = str(refusal.value).partition(before_the_list)[2].partition('"')[0]
    return set(names.replace(" and ", ", ").split(", ")) - {"none"}


def test_it_has_every_route(lab):
    assert named_in_refusal(lab, "unknown", None, "there are ") == set(ROUTES)


@pytest.mark.parametrize("route", ROUTES)
def test_it_has_every_parameter_and_member_of_a_route(lab, route):
    parameters = {parameter["name"] for parameter in ROUTES[route].get("parameters", [])}
    assert named_in_refusal(lab, route, {"unknown": 1}, "this route takes ") == parameters

    answer = lab.controller.rest.get(route, {"from": "s1", "to": "s3"} if route == "trace" else None)
    assert_fits(answer, ROUTES[route]["responses"]["200"]["content"]["application/json"]["schema"], route)


def test_it_has_every_member_of_the_answers_about_lsps(lab):
    spec = between("one", *lab.network.hosts[:2], bandwidth="1M", protocol="udp")
    check(lab.lsps.add(spec), "/lsps", "post")
    check(lab.lsps.update("one", dscp=46), "/lsps/{name}", "patch")
    check(lab.lsps.apply([spec, between("two", *lab.network.hosts[1:3], bestEffort=True)]), "/lsps", "put")
    check(lab.lsps.show("two"), "/lsps/{name}", "get")
    check(lab.lsps.remove("two"), "/lsps/{name}", "delete")
    with pytest.raises(RestError) as refusal:
        lab.lsps.update("one", bandwidth="1G")
    assert_fits(json.loads(refusal.value.body), {"$ref": "#/components/schemas/Refusal"}, "refusal")


def test_it_has_every_parameter_and_member_of_the_answers_about_drains(lab):
    path = "/drains/{name}"
    for method in ("put", "delete"):
        parameters = {parameter["name"] for parameter in DESCRIPTION["paths"][path][method]["parameters"]}
        assert named_in_refusal(lab, "drains/s1", {"unknown": 1}, "this route takes ", method.upper()) == parameters

    check(lab.drains.add("s1-s2", dryRun="true"), path, "put")
    check(lab.drains.add("s1-s2"), path, "put")
    with pytest.raises(RestError) as refusal:
        lab.drains.add("s4")
    check(json.loads(refusal.value.body), path, "put", str(refusal.value.status))
    check(lab.drains.add("s4", force="true"), path, "put")
    assert {drain["kind"] for drain in lab.drains.all()} == {"link", "switch"}
    for route in ("drains", "links", "status"):
        check(lab.controller.rest.get(route), f"/{route}", "get")
    check(lab.drains.remove("s4"), path, "delete")
