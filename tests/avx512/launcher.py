"""A compiler launcher that lets a processor with AVX2 run the AVX-512 kernel.

Clang compiles the kernel to LLVM's IR, whose vectors of eight doubles any target can split.
The few instructions that IR names outright are replaced with their definitions.
"""

import re
import subprocess
import sys
from pathlib import Path

DOUBLES = "<8 x double>"
FLOATS = "<8 x float>"


def choice(comparison: str) -> str:
    """Return the body of min or max, which give the second operand if either is NaN."""
    return f"""%first = fcmp {comparison} {DOUBLES} %0, %1
        %result = select <8 x i1> %first, {DOUBLES} %0, {DOUBLES} %1
        ret {DOUBLES} %result"""


# The kernel uses no mask, and rounds to an integer only downwards.
DEFINITIONS = {
    "min.pd.512": choice("olt"),
    "max.pd.512": choice("ogt"),
    "mask.cvtpd2ps.512": f"%result = fptrunc {DOUBLES} %0 to {FLOATS}\n ret {FLOATS} %result",
    "mask.rndscale.pd.512": f"""%result = call {DOUBLES} @llvm.floor.v8f64({DOUBLES} %0)
        ret {DOUBLES} %result""",
}


def define(declared: re.Match[str]) -> str:
    result, name, parameters = declared.groups()
    if name not in DEFINITIONS:
        sys.exit(f"{__file__}: add a definition of llvm.x86.avx512.{name}")
    parameters = parameters.replace(" immarg", "")
    return (
        f"define internal {result} @{name}({parameters}) alwaysinline {{\n{DEFINITIONS[name]}\n}}"
    )


def without_avx512(code: str) -> str:
    code = re.sub(r"(?m)^declare (.*) @llvm\.x86\.avx512\.(\S+?)\((.*)\).*", define, code)
    code = re.sub(r",\+avx512\w+", "", code.replace("@llvm.x86.avx512.", "@"))
    return f"{code}declare {DOUBLES} @llvm.floor.v8f64({DOUBLES})\n"


def main(command: list[str]) -> None:
    if not any(word.startswith("-DHWY_DISABLED_TARGETS") for word in command):
        sys.exit(subprocess.call(command))
    # NDEBUG brings in the code for each pinned layout.
    to_code = ["-S", "-emit-llvm", "-DNDEBUG", "-D__builtin_cpu_supports(feature)=true"]
    if status := subprocess.call([word for word in command if word != "-c"] + to_code):
        sys.exit(status)
    output = Path(command[command.index("-o") + 1])
    code = without_avx512(output.read_text())
    to_object = [command[0], "-fPIC", "-ffp-contract=off", "-x", "ir", "-c", "-", "-o", str(output)]
    sys.exit(subprocess.run(to_object, input=code, text=True, check=False).returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
