import argparse
import shlex

import pytest

from gplmp.cli import main
from tests.helpers import has

#: These need a program of the user's, a long compilation, or a client.
ONLY_PARSED = ("--run", "compile", "serve")


def examples_of(command, capsys):
    with pytest.raises(SystemExit):
        main.run([command, "--help"])
    lines = capsys.readouterr().out.partition("\nexample:\n")[2].splitlines()
    assert lines
    return [shlex.split(line.partition(" < ")[0])[1:] for line in lines]


def test_the_examples_in_the_help_work(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in sorted(main._COMMANDS, key=lambda name: name != "table"):
        for words in examples_of(command, capsys):
            assert main._parser(command).parse_args(words).command == command
            if set(words).isdisjoint(ONLY_PARSED) and (
                has("flint") or command not in ("fit", "solve")
            ):
                assert main.run(words) == 0, words


@pytest.mark.parametrize("command", main._COMMANDS)
def test_every_flag_is_explained(command):
    (commands,) = (
        x for x in main._parser(command)._actions if isinstance(x, argparse._SubParsersAction)
    )
    assert [x.dest for x in commands.choices[command]._actions if not x.help] == []
