"""`nox` runs the tests, the linters and the type checker. `nox -l` lists the optional sessions."""

import nox

nox.options.default_venv_backend = "uv|virtualenv"
nox.options.reuse_venv = "yes"
nox.options.sessions = ["lint", "types", "tests"]

PROJECT = nox.project.load_toml("pyproject.toml")
PARALLEL = ["-n", "auto", "--maxprocesses=4", "--dist=loadfile"]


def install(session: nox.Session, *groups: str, bytecode: bool = True) -> None:
    tools = nox.project.dependency_groups(PROJECT, *groups)
    environment = {"UV_COMPILE_BYTECODE": str(bytecode).lower()}
    session.install("-e", ".[joblib,slurm]", *tools, env=environment)


def marked_tests(session: nox.Session, marker: str, *groups: str) -> None:
    install(session, "test", *groups)
    session.run("pytest", "-m", marker, *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Style, formatting, and the direction of imports."""
    session.install(*nox.project.dependency_groups(PROJECT, "lint"))
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")
    session.run("lint-imports", "--no-cache", env={"PYTHONPATH": "."})


@nox.session
def types(session: nox.Session) -> None:
    """mypy, strictly, on the package."""
    install(session, "types", bytecode=False)
    session.run("mypy")


@nox.session
def tests(session: nox.Session) -> None:
    """The test suite. Arguments after -- go to pytest."""
    install(session, "test")
    # Under PYTHONDONTWRITEBYTECODE, every command that a test starts would compile it again.
    session.run("python", "-m", "compileall", "-q", "guilt")
    session.run("pytest", *(session.posargs or PARALLEL))


@nox.session(name="hydra-1.4")
def next_hydra(session: nox.Session) -> None:
    """The tests under Hydra 1.4 and its launchers, which may still be pre-releases."""
    install(session, "test")
    packages = ("hydra-core", "hydra-joblib-launcher", "hydra-submitit-launcher")
    session.install("omegaconf>=2.4.0rc1", *(f"{name}>=1.4.0rc3,<1.5" for name in packages))
    session.run("pytest", *(session.posargs or PARALLEL))


@nox.session(python="3.11", venv_backend="uv")
def lowest(session: nox.Session) -> None:
    """The tests with the lowest declared version of each dependency."""
    tools = nox.project.dependency_groups(PROJECT, "test")
    session.install("--resolution=lowest-direct", "-e", ".[joblib,slurm]", *tools)
    session.run("pytest", *(session.posargs or PARALLEL))


@nox.session
def bench(session: nox.Session) -> None:
    """Speed and memory against the targets. Name benchmarks after -- to run only those."""
    install(session, "bench")
    session.run("python", "-m", "tests.benchmarks", *session.posargs)


@nox.session(name="install", python=["3.11", "3.14"])
def installation(session: nox.Session) -> None:
    """Install from a wheel and from a git URL, then run from elsewhere."""
    marked_tests(session, "install")


@nox.session
def slow(session: nox.Session) -> None:
    """The slowest tests: servers, launchers, crowded pictures and kernels of their own."""
    marked_tests(session, "slow")


@nox.session
def gallery(session: nox.Session) -> None:
    """Every study of the gallery at full size, against its quoted figures."""
    marked_tests(session, "gallery")


@nox.session
def seeds(session: nox.Session) -> None:
    """The paper's verdicts on five seeds."""
    marked_tests(session, "seeds")


@nox.session
def browser(session: nox.Session) -> None:
    """Compare runs in MLflow's UI. Needs chromium on the PATH."""
    marked_tests(session, "browser", "browser")


@nox.session
def slurm(session: nox.Session) -> None:
    """A sweep through one node of Slurm on loopback. Needs root, slurm-wlm, munge and iproute2."""
    install(session, "test")
    # Slurm listens on every interface, so it gets a network of its own with loopback alone.
    # Its address look-ups need one address there besides 127.0.0.1.
    prepare = "hostname localhost && ip link set lo up && ip addr add 127.0.0.2/8 dev lo"
    session.run(
        "unshare", "--net", "--uts", "sh", "-c", f"{prepare} && pytest -m slurm", external=True
    )
