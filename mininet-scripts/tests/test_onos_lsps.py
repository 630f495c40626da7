"""LSPs in ONOS: its shell, its login, its log, its store and its life cycle."""

import http.client
import json

import pytest

from labels import all_rules, host, leg
from sidestep_lab.lsps import between
from sidestep_lab.network import LINK_MTU
from sidestep_lab.onos import APP
from sidestep_lab.polling import wait_until
from sidestep_lab.stream import Loss, Stream
from test_onos import assert_all_added, complaints, stored, untouched
from traffic import assert_bulk_tcp

pytestmark = [pytest.mark.onos_only, pytest.mark.topology("ladder")]


def test_the_shell_manages_lsps_and_onos_does_not_complain(lab, server, tmp_path):
    a, b = host(lab, "a"), host(lab, "b")
    wanted = tmp_path / "lsps.json"
    wanted.write_text(json.dumps({"lsps": [between("back", b, a, bandwidth="1M", dscp=46)]}))
    start = len(server.log())
    lab.network.set_mtu(lab.topology.link("x-y"), 1500)
    output = server.shell(
        f"sidestep-lsp-add --from {a.ipv4} --to {b.ipv4} --bandwidth 6M --protocol udp --two-way voice",
        "sidestep-lsp-update --bandwidth 11M voice", "sidestep-lsp-update --bandwidth 2M --clear two-way voice",
        "sidestep-lsp-show -j voice", f"sidestep-lsp-apply --dry-run {wanted}", "sidestep-lsp-remove voice",
        "sidestep-lsp-apply missing.json", f"sidestep-lsp-apply {wanted}", "sidestep-lsp-list",
        "sidestep-lsp-add --help")
    lab.network.set_mtu(lab.topology.link("x-y"), LINK_MTU)

    (shown,) = (json.loads(line) for line in output.splitlines() if line.startswith("{"))
    assert (shown["bandwidth"], shown["twoWay"], shown["state"]) == (2e6, False, "protected")
    for text in ("Would remove voice", "Removed voice", "Added back", "b > a", "--best-effort"):
        assert text in output
    assert [lsp["name"] for lsp in lab.lsps.all()] == ["back"]
    assert_all_added(lab)
    assert [meter["state"] for meter in stored(lab, "meters") if meter["unit"] == "KB_PER_SEC"] == ["ADDED"]
    assert [line for line in complaints(server.log()[start:]) if "has an MTU below" not in line] == []


def test_a_change_must_be_json_of_a_bounded_size_from_no_other_site(lab):
    rest = lab.controller.rest
    for headers, body, status in [
        ({"Origin": rest.url}, b'{"lsps": []}', 200),
        ({"Origin": "http://localhost:1"}, b'{"lsps": []}', 403),
        ({"Content-Type": "text/plain"}, b'{"lsps": []}', 415),
        ({"Content-Length": str(9 << 20)}, b" " * 100, 413),
    ]:
        connection = http.client.HTTPConnection(*rest.address, timeout=10)
        connection.request("PUT", "/onos/sidestep/lsps", body,
                           {**rest.headers(), "Content-Type": "application/json", **headers})
        assert connection.getresponse().status == status
        connection.close()


def test_demands_in_the_network_configuration_are_checked(lab):
    def post(rate):
        demands = [{"source": "a", "target": "b", "rate": rate}]
        return lab.controller.call("POST", "network/configuration", {"apps": {APP: {"demands": demands}}})

    assert "demand 1: 'fast' is not a rate" in post("fast")["message"][0]
    assert post("5M") is None
    lab.controller.call("DELETE", f"network/configuration/apps/{APP}/demands")


@pytest.mark.topology("ladder", spoils=True)
def test_lsps_outlive_the_app_but_their_rules_go_with_it(lab):
    hosts = host(lab, "a"), host(lab, "d")
    lab.lsps.add(between("kept", *hosts, bandwidth="4M", twoWay=True))
    primary = leg(lab, "kept")["primary"]

    lab.controller.deactivate()
    assert [(rules.groups, meters) for rules, meters in all_rules(lab).values()] == [((), [])] * 6
    assert stored(lab, "meters") == []
    lab.controller.activate()

    lab.converge()
    wait_until("the LSP to be protected", lambda: lab.lsps.show("kept")["state"] != "protected")
    lab.settle()
    assert leg(lab, "kept")["primary"] == primary
    assert lab.controller.rest.get("verify")["ok"]
    assert_bulk_tcp(*hosts)


@pytest.mark.topology("ladder", spoils=True)
def test_killing_and_restarting_onos_loses_no_packet_and_touches_no_rule(lab, server):
    a, d = host(lab, "a"), host(lab, "d")
    lab.lsps.add(between("kept", a, d, bandwidth="4M"))
    lab.settle()
    primary = leg(lab, "kept")["primary"]

    def crash_and_restart():
        lab.controller.restart()
        lab.settle(timeout=120)
        assert_all_added(lab)

    with Stream([(a, d), (d, a)]) as stream, untouched(lab):
        assert stream.measure(crash_and_restart) == Loss((0, 0), recovered=True)
    assert lab.status()["updates"]["rulesChanged"] == 0
    assert (lab.lsps.show("kept")["state"], leg(lab, "kept")["primary"]) == ("protected", primary)
    assert lab.lsps.add(between("later", d, a, bandwidth="1M", dscp=10))["state"] == "protected"

    with lab.network.without(lab.topology.link(primary["links"][0])):
        lab.settle()
        assert lab.controller.rest.get("verify")["ok"]
        assert_bulk_tcp(a, d)
