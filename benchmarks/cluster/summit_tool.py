"""BenchExec's tool-info module for Summit."""

from collections.abc import Sequence

from benchexec import result
from benchexec.tools.template import BaseTool2

VERDICTS: dict[str, str] = {"sat": result.RESULT_TRUE_PROP, "unsat": result.RESULT_FALSE_PROP}


class Tool(BaseTool2):  # type: ignore[misc]
    """Summit, on scripts with one check. As for BenchExec's other SMT solvers, `true` is `sat`."""

    def name(self) -> str:
        return "Summit"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("summit"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="summit "))

    def cmdline(
        self, executable: str, options: Sequence[str], task: BaseTool2.Task, rlimits: BaseTool2.ResourceLimits
    ) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        answers = [line for line in run.output if line in VERDICTS]
        if run.exit_code.value != 0:
            return str(result.RESULT_ERROR)
        if not answers or "unknown" in run.output:
            return str(result.RESULT_UNKNOWN)
        return VERDICTS[answers[0]] if len(answers) == 1 else str(result.RESULT_DONE)
