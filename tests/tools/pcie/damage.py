"""What happens to lspci's output on its way into a bug report. Each takes and gives text."""

import html
import quopri
import re
import textwrap
from itertools import dropwhile, takewhile

HEADLINE = re.compile(r"(?m)^([0-9a-f]{4}:)?[0-9a-f]{2}:[0-9a-f]{2}\.\d\S* .*$")
WARNING = "pcilib: sysfs_read_vpd: read failed: Input/output error\n"
REMARKS = [
    "Reply: a good port would show\n",
    "expected:\n",
    "    and this is from my other machine\n",
    "Bei mir steht dort\n",
    "\u5e94\u8be5\u662f\n",
    "$ sudo lspci -vvv | grep -i atomic\n",
    "me@box:~$ cat good.txt\n",
    "# cat port2.txt\n",
    "--\n",
    "\n",
    "```\n```\n",
]


def each_line(text, form):
    return "".join(
        form.format(line=line, number=number) + "\n"
        for number, line in enumerate(text.splitlines(), 1)
    )


def wrapped(text, width=76):
    lines = (
        textwrap.fill(line.expandtabs(), width, break_long_words=False, break_on_hyphens=False)
        for line in text.splitlines()
    )
    return "\n".join(lines) + "\n"


# These lose nothing, so they must change no verdict.
DECORATIONS = {
    "colour": lambda text: re.sub("(?i)(atomic|:00)", "\x1b[01;31m\x1b[K\\1\x1b[m\x1b[K", text),
    "lost escapes": lambda text: re.sub("(?i)(atomic)", "[01;31m[K\\1[m[K", text),
    "bold": lambda text: re.sub(r"(Routing.|32bit.)", r"**\1**", HEADLINE.sub(r"**\g<0>**", text)),
    "headings": lambda text: HEADLINE.sub(r"### \g<0>", text),
    "escaped": lambda text: re.sub(r"([-+\[\]<>])", r"\\\1", text),
    "fence below": lambda text: HEADLINE.sub("```\n`\\g<0>`\n```", text),
    "forum": lambda text: "[code]" + HEADLINE.sub(r"[b][color=red]\g<0>[/color][/b]", text),
    "wiki": lambda text: "{code:none}" + text + "{code}",
    "html": lambda text: html.escape(text).replace("\t", "&nbsp;").replace("\n", "<br />"),
    "quoted html": lambda text: each_line(html.escape(text), "&gt; &gt; {line}"),
    "dashes": lambda text: text.replace("- ", "\u2013 "),
    "mail": lambda text: quopri.encodestring(text.encode(), quotetabs=True).decode(),
    "host": lambda text: each_line(text, "gpu-07: {line}"),
    "journal": lambda text: each_line(text, "Dec 24 20:14:{number:02} box check[812]: {line}"),
    "time": lambda text: each_line(text, "2026-12-24T20:14:03.{number:07}Z {line}"),
    "cat -n": lambda text: each_line(text, "{number:6}\t{line}"),
    "grep -n": lambda text: each_line(text, "{number}:{line}"),
    "grep -rn": lambda text: each_line(text, "logs/pci.txt:{number}:{line}"),
    "comment": lambda text: each_line(text, "# {line}"),
    "wrapped": wrapped,
    "flush left": lambda text: re.sub(r"(?m)^\t+ ?", "", text),
    "no blank lines": lambda text: text.replace("\n\n", "\n"),
    "warnings": lambda text: WARNING.join(text[at : at + 97] for at in range(0, len(text), 97)),
}


def is_boundary(line):
    return bool(HEADLINE.match(line)) or "lspci" in line


def opposite(text):
    """The same machine with each bit that decides turned over, which is the worst to mix in."""
    return re.sub(r"(Routing|32bit|64bit)([-+])", lambda flag: flag[1] + "+-"[flag[2] == "+"], text)


def place_in(random, lines):
    """Mostly at a line that a verdict rests on."""
    decisive = [index for index, line in enumerate(lines) if re.search("Routing|Port|^70:", line)]
    return random.choice(decisive if decisive and random.random() < 0.7 else range(len(lines)))


def run_of(random, lines):
    start = place_in(random, lines)
    return start, min(len(lines), start + random.choice([1, 1, 2, 3, 8, 30, 100]))


def body_from(random, lines, start):
    run = lines[start % len(lines) :][: random.choice([1, 2, 4, 30])]
    return list(takewhile(lambda line: not is_boundary(line), run))


def without(lines, doomed):
    """
    Keeps a mark between two functions. Without one, the head of the first and the tail of the
    second are a faultless listing of a machine that could exist.
    """
    return [
        "\n" if index in doomed else line
        for index, line in enumerate(lines)
        if index not in doomed or is_boundary(line)
    ]


def drop_some(random, lines, _):
    share = random.choice([0.02, 0.1, 0.3, 0.6])
    return without(lines, {index for index in range(len(lines)) if random.random() < share})


def drop_runs(random, lines, _):
    runs = [range(*run_of(random, lines)) for _ in range(random.randint(1, 3))]
    return without(lines, {index for run in runs for index in run})


def drop_by_word(random, lines, _):
    words = random.sample(["Express", "Atomic", "OpsCap", "OpsCtl", "Bus:", "Dev", "Status"], 2)
    return [line for line in lines if is_boundary(line) or not any(w in line for w in words)]


def lose_a_headline(random, lines, _):
    starts = [index for index, line in enumerate(lines) if is_boundary(line)]
    index = random.choice(starts or [0])
    start = index - (index > 0 and lines[index - 1] == "\n" and random.random() < 0.5)
    remains = random.choice(["", lines[index][4:], lines[index].replace(":", " ", 1)])
    return [*lines[:start], remains, *lines[index + 1 :]]


def cut_an_end(random, lines, _):
    text = "".join(lines)
    at = random.randrange(len(text))
    return random.choice([text[:at], text[at:]]).splitlines(keepends=True)


def insert_foreign_lines(random, lines, other):
    at = place_in(random, lines)
    foreign = body_from(random, other, random.choice([at, at, place_in(random, other)]))
    return [*lines[:at], *foreign, random.choice(["", "\n"]), *lines[at:]]


def finish_from_elsewhere(random, lines, other):
    at = place_in(random, lines)
    rest = dropwhile(lambda line: not is_boundary(line), lines[at:])
    # What stands in the block of code after a headline or a command is taken for its own.
    remark = random.choice(
        [each for each in REMARKS if "`" not in each or not is_boundary(lines[at - 1])]
    )
    return [*lines[:at], remark, *body_from(random, other, at), "\n", *rest]


def move_lines(random, lines, _):
    index = random.choice([index for index, line in enumerate(lines) if not is_boundary(line)])
    rest = lines[:index] + lines[index + 1 :]
    at = random.randrange(len(lines))
    return [*rest[:at], lines[index], *rest[at:]]


def join_lines(random, lines, _):
    share = random.choice([0.05, 0.5, 1])
    glue = random.choice(["", " "])
    text = "".join(line[:-1] + glue if random.random() < share else line for line in lines)
    return text.splitlines(keepends=True)


def add_another_machine(random, lines, other):
    starts = [index for index, line in enumerate(other) if is_boundary(line)]
    part = other[random.choice(starts) :][: random.choice([3, 30, 300, 3000])]
    return random.choice([lines + part, part + lines])


INJURIES = [
    drop_some,
    drop_runs,
    drop_by_word,
    lose_a_headline,
    cut_an_end,
    *[insert_foreign_lines, finish_from_elsewhere] * 2,
    move_lines,
    join_lines,
    *[add_another_machine] * 2,
]
