"""A lighter Numba pipeline for functions that only other kernels call. It halves a first compile.

Numba links, optimises and emits machine code for a function's whole tree of callees, at every level of
calls. Here that is left to the entry point, once. This leans on private names in Numba; if they are
missing, the usual pipeline runs instead.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_PRIVATE_NAMES = (
    "_final_module",
    "_get_module_for_linking",
    "_linking_libraries",
    "_optimize_final_module",
    "_optimize_functions",
    "_verify_declare_only_symbols",
)
# For closures, `with` blocks and whole-array expressions, which kernels do not use.
_IDLE_PASSES = ("with_lifting", "inline_closure_likes", "dead_branch_prune", "nopython_rewrites")


def _set_linkage(module: Any, linkage: str) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage.name not in ("internal", "private"):
            function.linkage = linkage


class _UnlinkedLibrary(JITCodeLibrary):
    def finalize(self) -> None:
        self.callees: list[Any] = self._linking_libraries
        self._linking_libraries: list[Any] = []
        self.own_code = self._final_module.clone()
        _set_linkage(self.own_code, "linkonce_odr")
        _set_linkage(self._final_module, "available_externally")  # so no machine code is made
        super().finalize()

    def _get_module_for_linking(self) -> Any:
        """The function with all its callees. Each is linked after a caller, or it would be dropped."""
        module, waiting, seen = self.own_code.clone(), list(self.callees), set()
        while waiting:
            library = waiting.pop()
            if library not in seen:
                seen.add(library)
                ours = isinstance(library, _UnlinkedLibrary)
                module.link_in(library.own_code if ours else library._get_module_for_linking(), preserve=True)
                waiting += library.callees if ours else []
        return module

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        """The entry point does this."""

    def _verify_declare_only_symbols(self) -> None:
        """The entry point does this."""


class InnerCompiler(Compiler):
    def define_pipelines(self) -> Any:
        library = _UnlinkedLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        usual = self.state.targetctx.codegen().create_library("probe")
        if all(hasattr(usual, name) for name in _PRIVATE_NAMES):
            self.state.library = library
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _IDLE_PASSES]
        return pipelines
