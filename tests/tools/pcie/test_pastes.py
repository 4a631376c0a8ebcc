"""Input as it arrives in bug reports."""

import base64
import gzip
import hashlib
import lzma
import re

import fixtures
from damage import DECORATIONS, REMARKS, each_line, wrapped
from fixtures import BOTH, CHIPSET, DOWN, ENDPOINT, ROOT, ROUTING, SWITCH, UP, dump, function
from support import Case, decoded, needs_lspci, outcomes, report, run, shown

BLOCKERS = ("no-routing:02:00.0", "no-routing:01:00.0")
GOOD = "\t\t\t AtomicOpsCap: Routing- 32bit+ 64bit+ 128bitCAS-\n"
SETTLE = "run 'sudo lspci -xxxx | atomrt-pcie --from -'"


def listing(machine, *flags):
    return decoded(dump(machine, 272), "-vvv", *flags)


def records(machine):
    return {text[:7]: text + "\n\n" for text in listing(machine).split("\n\n")[:-1]}


def grep(pattern, text):
    return "".join(line for line in text.splitlines(keepends=True) if re.search(pattern, line))


def line_of(text, part):
    return text[: text.rindex(part)].count("\n") + 1


def pair(bits, port="00:02.0"):
    return {port: function(ROOT, (5, 5), bits=bits), "05:00.0": function(ENDPOINT)}


@needs_lspci
class Forms(Case):
    def test_decoration_changes_nothing(self):
        source = dump(CHIPSET, 256)
        wanted = outcomes(source)
        for name, decorate in DECORATIONS.items():
            for text in (listing(CHIPSET), source):
                self.assertEqual(outcomes(decorate(text)), wanted, name)

    def test_a_wrapped_name_or_path_ends_no_device(self):
        wanted = outcomes(dump(CHIPSET))
        for line in (
            "Device tree node: /sys/firmware/devicetree/base/soc@0/pcie@10000000/pcie@0,0",
            "Device tree node: /sys/firmware/devicetree/base/pciex@600c3c0" + "/pci@0" * 16,
            "DeviceName: Onboard-Accelerator-In-The-Second-Riser-Of-The-Left-Tray-02 Port",
            "Subsystem: Larkspur Peripheral Manufacturing Holdings Low Profile Riser Card",
        ):
            text = listing(CHIPSET).replace("\tControl: I/O", f"\t{line}\n\tControl: I/O")
            for width in range(64, 84, 4):
                self.assertEqual(outcomes(wrapped(text, width)), wanted, (line, width))
                cut = re.sub(f"(/sys.{{{width // 2}}})(.{{1,{width}}})", r"\1\n\2\n", text)
                self.assertEqual(outcomes(cut.replace("\n\n\t", "\n\t")), wanted, (line, width))

    def test_a_wrapped_headline_keeps_its_lines(self):
        name = "Larkspur Peripheral Manufacturing Holdings Wide Fabric Network Adapter"
        text = listing(CHIPSET).replace("Device 1234:5678", name)
        self.assertEqual(outcomes(wrapped(text)), outcomes(dump(CHIPSET)))

    def test_lines_keep_their_numbers(self):
        text = "Hello=\n there\r\npcilib: failed\n```\n<br>" + GOOD.replace("\t", "=09")
        self.assertIn("on line 5 ", shown(text))

    def test_paths(self):
        for flags in ("-P", "-PP", "-DP", "-DPP"):
            self.assertEqual(outcomes(listing(CHIPSET, flags)), outcomes(dump(CHIPSET)), flags)
        without_buses = grep("^(?!\tBus:)", listing(CHIPSET, "-PP"))
        self.expect(without_buses, "03:00.0", "no", *BLOCKERS)
        self.assertIn("Use -PP.", shown(listing(CHIPSET, "-P", "-s", "03:00.0")))

    def test_a_tree_gives_the_topology(self):
        machine = CHIPSET | {f"0001:{address}": each for address, each in pair(BOTH).items()}
        tree = decoded(dump(machine, 256), "-tv")
        details = grep("^[0-9]|Express|Atomic", listing(machine))
        for form in (tree, re.sub(" +", " ", tree.replace("\\", "")), decoded(dump(machine), "-t")):
            self.assertEqual(outcomes(form + details), outcomes(dump(machine)), form)
        self.assertIn("Line 1 is part of a tree", shown(tree.split("\n", 1)[1]))

    def test_a_tree_that_lacks_a_fork(self):
        inner = {
            "00:01.0": function(ROOT, (1, 7), bits=BOTH),
            "01:00.0": function(UP, (2, 7), bits=ROUTING),
            "02:00.0": function(DOWN, (3, 3), bits=ROUTING),
            "02:01.0": function(DOWN, (4, 7), bits=ROUTING),
            "07:00.0": function(ENDPOINT),
        }
        outer = {
            "04:00.0": function(UP, (5, 7)),
            "05:00.0": function(DOWN, (6, 6)),
            "05:01.0": function(DOWN, (7, 7)),
        }
        tree = grep(r"^(?!.*\[04-07])", decoded(dump(inner | outer), "-t"))
        details = grep("^[0-9]|Express|Atomic", listing(inner))
        for form in (tree, re.sub(" +", " ", tree)):
            self.assertEqual(report(form + details, "07:00.0")["devices"][0]["verdict"], "unknown")

    def test_commands_with_their_prompts(self):
        def session(suffix, pattern):
            return "".join(
                f"me@box:~$ sudo lspci -vvvs {address}{suffix}\n{grep(pattern, text)}"
                for address, text in reversed(records(CHIPSET).items())
            )

        wanted = outcomes(dump(CHIPSET))
        self.assertEqual(outcomes(session("", "")), wanted)
        filtered = session(" | grep -i atomic", "Atomic")
        self.assertEqual(outcomes(filtered + decoded(dump(CHIPSET), "-tv")), wanted)

    def test_filtered_output_with_headlines(self):
        text = grep("^[0-9]|Bus:|Atomic", listing(CHIPSET))
        self.assertIn("filtered", self.expect(text, "03:00.0", "no", *BLOCKERS))
        self.expect(text, "05:00.0", "yes")

    def test_the_address_before_each_filtered_line(self):
        text = "".join(
            each_line(grep("Atomic", lines), f"0000:{address}: {{line}}")
            for address, lines in records(CHIPSET).items()
        )
        self.assertEqual(outcomes(decoded(dump(CHIPSET), "-t") + text), outcomes(dump(CHIPSET)))

    def test_one_filtered_port(self):
        for machine, verdict, cause, proof in (
            (CHIPSET, "no", "no-routing:01:00.0", "blocks all below it"),
            (SWITCH, "unknown", "filtered:01:00.0", "is no obstacle"),
        ):
            text = "`sudo lspci -vvv -s 01:00.0 | grep -i atomic`\n\n```\n"
            text += grep("Atomic", records(machine)["01:00.0"])
            self.expect(text, "01:00.0", verdict, cause)
            self.assertRegex(shown(text), f"filtered output.*{proof}.*{re.escape(SETTLE)}")

    def test_filtered_output_of_a_whole_machine(self):
        for machine, conclusion in (
            (CHIPSET, "3 of 3 complete.* 0 of 3 pass AtomicOps on. A card below one that does not"),
            (SWITCH, "3 of 3 pass AtomicOps on. If those are all"),
            (pair(0), "0 of 1 complete.*No card below"),
            ({"05:00.0": function(ENDPOINT, bits=BOTH)}, "own bits say nothing"),
        ):
            result = run("--from", "-", text=grep("Atomic", listing(machine)))
            self.assertEqual(result.returncode, 2)
            self.assertRegex(result.stderr.decode(), f"filtered.*{conclusion}.*{re.escape(SETTLE)}")

    def test_filtered_output_after_a_list_of_devices(self):
        text = decoded(dump(pair(0))) + "$ sudo lspci -vvv|grep -i atomic\n"
        self.assertIn("No card below", shown(text + grep("Atomic", listing(pair(0)))))

    def test_base64_is_named(self):
        text = listing(SWITCH).encode()
        for attached in (
            text,
            text.decode().encode("utf-16"),
            gzip.compress(text),
            lzma.compress(text),
        ):
            encoded = base64.encodebytes(attached).decode()
            self.assertIn("Line 3 begins base64", shown("See the attachment.\n\n" + encoded))

    def test_a_signature_is_no_attachment(self):
        text = listing(SWITCH)
        for signed in (hashlib.shake_128().digest(2000), b"<label>Internal</label>" * 20):
            encoded = base64.encodebytes(signed).decode()
            for mail in (
                "DKIM-Signature: v=1;\n\tb=" + each_line(encoded, "\t {line}") + "\n" + text,
                f"{text}-----BEGIN PGP SIGNATURE-----\n\n{encoded}-----END PGP SIGNATURE-----\n",
                f"{text}--part\nContent-Type: application/pkcs7-signature\n\n{encoded}",
            ):
                self.assertEqual(report(mail)["input_notes"], [])
                self.assertEqual(outcomes(mail), outcomes(text))
                attached = "\n" + base64.encodebytes(text.encode()).decode()
                self.assertIn(
                    f"Line {mail.count(chr(10)) + 2} begins base64", shown(mail + attached)
                )


@needs_lspci
class Doubts(Case):
    def test_a_sentence_is_not_a_device(self):
        for sentence in (
            "47:00.0 is the card that fails\n",
            '47:00.0 "fails" again\n',
            "47:00.0 Is what the log says: it fails\n",
            "My card is 47:00.0 VGA compatible controller: Quillon Q7\n",
            "[ 1.5] pci 0000:47:00.0: enabling device\n",
            "Run lspci -vvv -s 47:00.0 and look for a line like this\n" + GOOD,
        ):
            for text in (sentence + listing(pair(BOTH)), listing(pair(BOTH)) + sentence):
                self.assertEqual(list(outcomes(text)), ["0000:05:00.0"], sentence)

    def test_a_lost_headline_merges_no_devices(self):
        machine = pair(0) | {"00:01.0": function(ROOT, (1, 1), bits=BOTH)}
        for text in (listing(machine), dump(dict(sorted(machine.items())), 256)):
            for remains in ("\n\n2.0", "\n2.0", "\n\n", "\n"):
                damaged = re.sub("\n\n00:02.0" + ("" if "." in remains else ".*\n"), remains, text)
                self.expect(damaged, "05:00.0", "unknown", "no-root-port:05:00.0")
                self.assertTrue(report(damaged)["input_notes"])

    def test_a_cut_from_one_port_into_the_next(self):
        machine = pair(0) | {"00:03.0": function(ROOT, (6, 6), bits=BOTH)}
        kept = r"^[0-9]|^$|Control: I|Bus:|Express|DevC..2|Atomic"
        lines = grep(kept, listing(machine)).splitlines(keepends=True)
        size = lines.index("\n") + 1
        for start in range(3, 6):
            # A cut of exactly one port's length leaves a faultless listing.
            for end in set(range(size, 2 * size)) - {start + size}:
                text = "".join(lines[:start] + lines[end:])
                self.assertEqual(report(text, "05:00.0")["devices"][0]["verdict"], "unknown", text)

    def test_later_lines_fill_in_nothing(self):
        port, card = records(pair(0)).values()
        for remark in REMARKS:
            text = card + port[: port.index("\t\t\t AtomicOpsCap")] + remark + GOOD
            self.expect(text, "05:00.0", "unknown", "truncated:00:02.0")
            self.assertRegex(shown(text), f"on line {line_of(text, GOOD)} (do|was f)", remark)

    def test_a_remark_before_the_capability(self):
        port, card = records(pair(BOTH)).values()
        for remark in REMARKS:
            text = card + port.replace("\tCapabilities: [50]", remark + "\tCapabilities: [50]")
            self.assertEqual(report(text, "05:00.0")["devices"][0]["verdict"], "unknown", remark)

    def test_a_remark_between_rows_of_hex(self):
        for remark in REMARKS:
            text = dump(pair(BOTH), 256).replace("70: ", remark + "70: ", 1)
            self.expect(text, "05:00.0", "unknown", "truncated:00:02.0")

    def test_a_remark_after_a_whole_port_changes_nothing(self):
        port, card = records(pair(0)).values()
        text = card + port + REMARKS[0] + GOOD
        self.expect(text, "05:00.0", "no", "root-port-no-completer:00:02.0")

    def test_a_line_too_many_is_named(self):
        for gap in ("", "\n"):
            own = "\t\t\t AtomicOpsCap: R"
            text = listing(pair(0)).replace(own, GOOD + gap + own)
            self.expect(text, "05:00.0", "unknown", "doubtful-lines:00:02.0")
            self.assertIn(f"Line {line_of(text, own)} does not fit 0000:00:02.0", shown(text))

    def test_two_machines(self):
        host = listing(pair(BOTH))
        for guest, cause in (
            (listing(pair(0, "00:1a.0")), "0000:00:02.0 and 0000:00:1a.0 both claim bus 05"),
            (listing(pair(0)), "describe different devices as 0000:00:02.0"),
            ("05:00.0 Ethernet controller: Bramble B9\n", "different devices as 0000:05:00.0"),
        ):
            text = host.replace("Device 1234:5678", "Quillon Q7") + guest
            self.expect(text, "05:00.0", "unknown", "contradiction:05:00.0")
            self.assertIn(cause, shown(text))
            self.assertEqual(report(text)["working_root_ports"], [])

    def test_a_root_port_below_another(self):
        machine = CHIPSET | {"02:00.0": function(ROOT, (3, 3), bits=BOTH)}
        self.expect(dump(machine), "03:00.0", "unknown", "contradiction:03:00.0")
        # In the output of one command, the doubt goes no further.
        self.expect(dump(machine), "05:00.0", "yes")

    def test_two_hosts(self):
        port, card = records(pair(BOTH)).values()
        for text in (
            each_line(port, "node7: {line}") + each_line(card, "node8: {line}"),
            each_line(port, "10.0.0.7: {line}") + each_line(card, "10.0.0.8: {line}"),
            f"me@host:~$ lspci -vvv -s 00:02.0\n{port}me@guest:~$ lspci -vvv -s 05:00.0\n{card}",
        ):
            self.expect(text, "05:00.0", "unknown", "contradiction:05:00.0")
            self.assertIn("come from different hosts", shown(text))

    def test_one_machine_before_and_after(self):
        loaded = SWITCH | {"03:00.0": function(ENDPOINT, control=fixtures.REQUESTER)}
        self.expect(listing(SWITCH) + listing(loaded), "03:00.0", "yes")
        text = listing(SWITCH) + listing(fixtures.BLOCKED_UPWARDS)
        self.expect(text, "03:00.0", "unknown", "doubtful-lines:01:00.0")
        self.expect(text, "05:00.0", "yes")

    def test_a_missing_line_does_not_make_plain_pci(self):
        card = records(pair(BOTH))["05:00.0"]
        self.expect(grep("^(?!.*Express)", card), "05:00.0", "unknown", "no-root-port:05:00.0")
        head = card[: card.index("\tCapabilities: [50]")]
        self.expect(head + "\n", "05:00.0", "unknown", "no-express-line:05:00.0")
        self.expect(head + "\t[...]\n\n", "05:00.0", "unknown", "truncated:05:00.0")

    def test_a_virtual_function_on_a_further_bus(self):
        virtual = function(ENDPOINT, ids=(0xFFFF, 0xFFFF))
        machine = {"00:02.0": function(ROOT, (5, 6), bits=BOTH), "06:00.2": virtual}
        self.expect(dump(machine), "06:00.2", "unknown", "missing-bridges:06:00.2")
        self.expect(dump(machine | {"05:00.0": function(ENDPOINT)}), "06:00.2", "yes")

    def test_a_switch_above_the_root_port(self):
        machine = pair(BOTH, "04:01.0") | {"00:19.0": function(UP, (4, 5))}
        self.assertIn("switch-above-root", self.expect(dump(machine), "05:00.0", "yes"))
        del machine["04:01.0"]
        self.expect(dump(machine), "05:00.0", "unknown", "no-root-port:05:00.0")
