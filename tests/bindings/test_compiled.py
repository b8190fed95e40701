"""Fortran, C and C++ programs, linked against the bindings."""

import io
import math
import os
import random
import re
import signal
import struct
import subprocess
from contextlib import suppress
from pathlib import Path

import mpmath
import pytest
from mpmath import log, mpc, mpf, pi, polylog

import gplmp
from gplmp.bindings import server, writing
from gplmp.bindings.requests import next_request
from tests.helpers import (
    ENVIRONMENT,
    PUBLISHED,
    is_running,
    needs_fast,
    needs_program,
    run,
    wait_for,
)

needs_fortran = needs_program("gfortran")
PAPER = PUBLISHED.parent / "paper" / "handyG.tex"


def built(bindings, folder, name, source, *flags):
    (folder / name).write_text(source)
    compiler = {"f90": "gfortran", "c": "gcc", "cpp": "g++"}[name.rpartition(".")[2]]
    own = [bindings / "gplmp.f90"] * (compiler == "gfortran") + [bindings / "gplmp.c"]
    strict = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-I", bindings] * (len(own) == 1)
    done = run(compiler, *flags, *strict, *own, name, "-o", "main", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / "main"


def fortran(bindings, folder, source, *flags):
    return run(built(bindings, folder, "main.f90", source, *flags))


def nearest(z, bits):
    with mpmath.workprec(bits):
        return +mpc(z)


def printed(done, bits):
    assert done.returncode == 0, done.stderr
    return [nearest(mpc(*line.split()), bits) for line in done.stdout.splitlines()]


@needs_fortran
@pytest.mark.skipif(not PAPER.exists(), reason="needs the paper's source: set GPLMP_PUBLISHED")
def test_the_papers_example_prints_the_papers_values(bindings, tmp_path):
    text = PAPER.read_text()
    program = re.search(r"PROGRAM gtest.*?END PROGRAM gtest\n", text, re.S)[0]
    done = fortran(bindings, tmp_path, program, "-fdefault-real-8")
    assert done.stdout.splitlines() == re.findall(r"(?m)^res\(\d\) = .*i$", text)


HANDYG = """
use handyG
implicit none
complex(prec), parameter :: y = (-4, 4)
type(inum) :: z(2)
call set_options(MPLdel=1e-3_prec, LiInf=5, hCircle=1.2_prec)
call GPLopts(hCircle=1.2_prec)
call clearcache
z = toinum([0._prec, 2._prec], -di0)
call show(G([0, 3, 1]))
call show(G([0._prec, 1._prec, 0.3_prec]))
call show(G([(0._prec, 0._prec), (0._prec, 2._prec)], (1._prec, 0._prec)))
call show(G([3], [2._prec], 1._prec))
call show(G([2], [(0._prec, 2._prec)], (1._prec, 0._prec)))
call show(G([izero, inum(2, di0), inum(6, di0)]))
call show(G(z, inum(6, di0)))
call show(G([1], [inum(y / 4, di0)], inum(y, di0)))
call show(G([inum(-1, di0)], inum(-4, di0)))
call show(G([1e-30_prec], -1._prec))
call show(tocmplx(z(2)) + real(toinum(y)) + aimag(toinum(y)) + abs(z(2)) + real(y) + abs(-4))
contains
subroutine show(x)
  complex(prec), intent(in) :: x
  print '(2es50.38e3)', x
end subroutine
end
"""


@needs_fortran
@pytest.mark.parametrize(("flag", "bits"), [("-fdefault-real-8", 53), ("-fdefault-real-16", 113)])
def test_every_form_of_handyg_is_right_to_the_last_place(bindings, tmp_path, flag, bits):
    expected = [
        -polylog(2, mpf(1) / 3),
        -polylog(2, nearest("0.3", bits).real),
        -polylog(2, -0.5j),
        -polylog(3, 0.5),
        -polylog(2, -0.5j),
        -polylog(2, 3),
        -polylog(2, 3).conjugate(),
        log(3) + pi * 1j,
        log(3) - pi * 1j,
        log(1 + 1 / nearest("1e-30", bits).real),
        4,
    ]
    done = fortran(bindings, tmp_path, HANDYG, flag)
    assert printed(done, bits) == [nearest(x, bits) for x in expected]


THREADS = """
use gplmp
implicit none
integer, parameter :: n = 40, qp = selected_real_kind(30)
complex(8) :: each(n), many(n), letters(2, n)
integer :: i, statuses(n), status
!$omp parallel do num_threads(4)
do i = 1, n
  each(i) = G([0d0, i + 1d0], 1d0)
  letters(:, i) = [0, i + 1]
end do
call G_many([(2, i = 1, n)], letters, [((1d0, 0d0), i = 1, n)], many, statuses=statuses)
if (any(many /= each) .or. any(statuses /= gplmp_ok)) error stop 3
each(1) = G([0d0], 0d0, status=status)
if (status /= gplmp_divergent .or. each(1) == each(1) .or. gplmp_message() == "") error stop 4
print '(2es50.38e3)', many, G([0._qp], -1._qp, y_side=-1)
end
"""


@needs_fortran
def test_threads_batches_and_statuses(bindings, tmp_path):
    expected = [*(-polylog(2, mpf(1) / k) for k in range(2, 42)), -pi * 1j]
    done = fortran(bindings, tmp_path, THREADS, "-fopenmp")
    assert printed(done, 53) == [nearest(x, 53) for x in expected]


@needs_fortran
def test_a_divergence_stops_the_program_even_within_a_print(bindings, tmp_path):
    source = "use handyG\nprint *, G([inum(1, di0), inum(1, -di0)], inum(2, di0))\nend"
    done = fortran(bindings, tmp_path, source)
    assert (done.returncode, done.stdout.strip()) == (2, "")
    assert "pinch" in done.stderr


CALLER = r"""
#include <stdio.h>
#include "gplmp.h"
int main(void) {
  gplmp_complex numbers[] = {{0, 0}, {1, 0}, {3, 0}, {0, 0}, {0, 0}}, values[2];
  int sides[] = {0, -1, 0, 0, 0}, weights[] = {2, 1}, statuses[2], status, c;
  while ((c = getchar()) != EOF) {
    if (c == 'm') {
      status = gplmp_G_many(2, weights, numbers, sides, values, statuses);
      if (statuses[0] != GPLMP_OK || statuses[1] != status) return 1;
    } else {
      status = gplmp_G(c == 'b' ? -1 : 2, numbers, sides, numbers[2], values);
    }
    printf("%d %.17g %.17g %s\n", status, values[0].re, values[0].im, gplmp_message());
    fflush(stdout);
  }
  return 0;
}
"""


@pytest.fixture(scope="module")
def caller(bindings, tmp_path_factory):
    return built(bindings, tmp_path_factory.mktemp("c"), "main.c", CALLER, "-std=c99")


def assert_answers(line, status):
    words = line.split()
    assert int(words[0]) == status
    assert complex(*map(float, words[1:3])) == complex(-polylog(2, 3).conjugate())


@needs_program("g++")
def test_c_and_cpp(bindings, caller, tmp_path):
    for program in (caller, built(bindings, tmp_path, "main.cpp", CALLER, "-std=c++17")):
        one, many, bad = run(program, input="gmb").stdout.splitlines()
        assert_answers(one, 0)
        assert_answers(many, 2)
        assert "GPL 2 of 2" in many
        assert re.fullmatch("1 -?nan -?nan a weight is negative", bad)


@needs_program("gcc")
@pytest.mark.parametrize(("python", "cause"), [("false", "did not start"), ("/no/such", "cannot")])
def test_a_server_that_does_not_start(caller, python, cause):
    done = run(caller, input="g", env=ENVIRONMENT | {"GPLMP_PYTHON": python})
    assert re.match(f"5 -?nan -?nan .*{cause}.*GPLMP_PYTHON", done.stdout)


def processes_with(variable):
    found = set()
    for path in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            if variable.encode() in path.read_bytes().split(b"\0"):
                found.add(int(path.parent.name))
    return found


WAITING = r"""
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
#include "gplmp.h"
static double value(void) {
  gplmp_complex two = {2, 0}, one = {1, 0}, found;
  gplmp_G(1, &two, NULL, one, &found);
  return found.re;
}
int main(void) {
  int children = 0;
  double before = value();
  if (fork() == 0) return value() != before;
  for (int how; wait(&how) > 0; children++)
    if (how) return 1;
  printf("%d %.17g\n", children, value());
  return 0;
}
"""


@needs_program("gcc")
def test_a_wait_for_all_children_does_not_see_the_server(bindings, tmp_path):
    children, value = run(built(bindings, tmp_path, "main.c", WAITING), timeout=60).stdout.split()
    assert (children, float(value)) == ("1", float(-log(2)))


@needs_program("gcc")
def test_a_dead_server_is_a_status_and_a_server_ends_with_its_parent(caller):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    marked = ENVIRONMENT | {"CALLER": str(caller)}
    with subprocess.Popen([caller], env=marked, text=True, **pipes) as process:

        def ask():
            print("g", end="", file=process.stdin, flush=True)
            return process.stdout.readline()

        def server():
            (pid,) = processes_with(f"CALLER={caller}") - {process.pid}
            return pid

        assert_answers(ask(), 0)
        os.kill(server(), signal.SIGKILL)
        assert re.match(r"5 -?nan -?nan the server died", ask())
        assert_answers(ask(), 0)
        second = server()
        process.kill()
    wait_for(lambda: not is_running(second))


@pytest.mark.parametrize("name", writing.NAMES)
@pytest.mark.parametrize("edit", [lambda text: "mine", lambda text: text + "\n"])
def test_only_bindings_that_were_not_edited_are_replaced(cli, tmp_path, monkeypatch, name, edit):
    assert cli("bindings", tmp_path)[0] == 0
    monkeypatch.setattr("sys.executable", "/another/python")
    assert cli("bindings", tmp_path)[0] == 0
    assert "/another/python" in (tmp_path / "gplmp.c").read_text()
    edited = edit((tmp_path / name).read_text())
    (tmp_path / name).write_text(edited)
    status, _, err = cli("bindings", tmp_path)
    assert (status, (tmp_path / name).read_text()) == (2, edited)
    assert "--force" in err
    assert cli("bindings", tmp_path, "--force")[0] == 0


@needs_fast
def test_the_kernel_rounds_each_double_as_the_plain_code_does_at_point_after_point():
    def answer(calls, kernel):
        numbers = [z for call in calls for z in call]
        data = struct.pack(f"={len(calls) + 2}i", 8, len(calls), *(len(x) - 1 for x in calls))
        data += b"".join(struct.pack("=2d", z.real, z.imag) for z in numbers)
        with gplmp.options(kernel=kernel):
            return server._answer(next_request(io.BytesIO(data + bytes(4 * len(numbers)))))

    rng = random.Random(1)
    words = [rng.choices(range(5), k=rng.randint(1, 5)) for _ in range(60)]
    for y in (0.3, 0.4, -2.5, 0.5 + 1j, 1.0, 1e-110, 1e-200, -1e130):
        x = rng.uniform(-2, 2)
        alphabet = [0.0, 1.0, x, complex(x, 1), y]
        calls = [[*(alphabet[i] for i in word), y] for word in words if 1e-9 < abs(y) < 1e9]
        calls += [[y], [math.nan, y], [0.0, 0.0], [0.0, 1.0, y]]
        compiled = answer(calls, "compiled")
        assert compiled == answer(calls, "plain")
        last = struct.unpack_from("=2d", compiled, 20 * len(calls) - 12)
        assert mpc(*last) == nearest(-polylog(2, y), 53)
