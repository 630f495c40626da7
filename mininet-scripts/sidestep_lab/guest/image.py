"""What the guest boots: the distribution's kernel, and a RAM disk that holds just enough to mount the root."""

import lzma
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..errors import ReportedError
from ..processes import ROOT, run

_UNPACKED = ROOT / ".tools" / "kernel"
KERNEL = _UNPACKED / "vmlinuz"
MODULES = _UNPACKED / "lib" / "modules"

_BOOT_MODULES = ("virtio_pci", "virtio_net", "9pnet_virtio", "9p", "overlay")


def fetch() -> None:
    """Installs QEMU and unpacks the kernel, if they are missing. It needs the caller's network."""
    for command in ([str(ROOT / "scripts" / "install-packages"), "guest"], [str(ROOT / "scripts" / "unpack-kernel")]):
        if subprocess.run(command).returncode != 0:
            raise ReportedError(f"{command[0]} failed")


def write_ram_disk(path: Path) -> None:
    with tempfile.TemporaryDirectory() as directory, path.open("wb") as archive:
        tree = Path(directory)
        for name in ("bin", "modules"):
            (tree / name).mkdir()
        shutil.copy("/bin/busybox", tree / "bin")
        shutil.copy(Path(__file__).with_name("init"), tree)
        for position, module in enumerate(_boot_modules()):
            (tree / "modules" / f"{position:02}.ko").write_bytes(_decompressed(module))
        names = "".join(f"{entry.relative_to(tree)}\n" for entry in sorted(tree.rglob("*")))
        subprocess.run(["/bin/busybox", "cpio", "-o", "-H", "newc"], input=names.encode(), stdout=archive,
                       stderr=subprocess.DEVNULL, cwd=tree, check=True)


def _boot_modules() -> list[Path]:
    """Those that are not built in, each after the ones that it needs."""
    (release,) = MODULES.iterdir()
    steps = run("modprobe", "--dirname", str(_UNPACKED), "--set-version", release.name, "--config", "/dev/null",
                "--show-depends", "--all", *_BOOT_MODULES).splitlines()
    files = (step.removeprefix("insmod ").strip() for step in steps if step.startswith("insmod "))
    return [Path(file) for file in dict.fromkeys(files)]


def _decompressed(module: Path) -> bytes:
    if module.suffix == ".zst":
        return subprocess.check_output(["zstd", "--decompress", "--stdout", str(module)])
    return lzma.decompress(module.read_bytes()) if module.suffix == ".xz" else module.read_bytes()
