"""Work that dbt repeats for every run or node and that `edp build` can do without: about a third of a small build.

These shortcuts reach into dbt, whose version is pinned. `edp dbt` takes none.
"""

from itertools import repeat
from types import MethodType
from typing import Any

from dbt.adapters.duckdb.credentials import DuckDBCredentials
from dbt.clients.jinja import MacroGenerator
from dbt.compilation import Linker
from dbt.context.macros import MacroNamespaceBuilder
from dbt.contracts.project import PackageConfig, ProfileConfig, Project, ProjectFlags
from dbt.contracts.selection import SelectorFile
from dbt.plugins.manager import PluginManager
from dbt_common.behavior_flags import BehaviorFlagRendered
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.events.base_types import DebugLevel, EventLevel
from dbt_common.events.event_manager import EventManager
from dbt_common.events.event_manager_client import ctx_set_event_manager

from edp_warehouse.transform.template_cache import TemplateCache


class _WithoutDebugEvents(EventManager):
    """Nothing reads them, and dbt would make a message of each: a dozen for every model."""

    def fire_event(self, e: Any, level: Any = None, *rest: Any, **named: Any) -> None:
        if not isinstance(e, DebugLevel) and (level or e.level_tag()) != EventLevel.DEBUG:
            super().fire_event(e, level, *rest, **named)


class _Macros(dict[str, Any]):
    """Each macro under its name, and each package's macros under the package's."""

    def get_from_package(self, package: str | None, name: str) -> Any:
        return (self if package is None else self[package]).get(name)


def _macros_bound_when_called(builder: Any, packages: dict[str, dict[str, Any]], context: Any) -> _Macros:
    """dbt would bind all 700 to each node, twice. The project has no package but its own and dbt's."""

    def call(macro: Any, /, *arguments: Any, **named: Any) -> Any:
        return MacroGenerator(macro, context, builder.node, builder.thread_ctx)(*arguments, **named)

    def bound(*names: str) -> dict[str, Any]:
        macros: dict[str, Any] = {}
        for name in names:
            macros.update(
                zip(packages[name], map(MethodType, repeat(call), packages[name].values()), strict=True)
            )
        return macros

    built_in, own = bound(*reversed(builder.internal_package_names_order)), bound(builder.root_package)
    return _Macros(built_in | {"dbt": built_in, builder.root_package: own} | own)


def take_shortcuts(*, has_team_models: bool) -> None:
    ctx_set_event_manager(_WithoutDebugEvents())
    DebugLevel.__init__ = lambda *_, **__: None  # type: ignore[method-assign]
    templates = TemplateCache(may_add=not has_team_models)  # a team's own stay in its workspace
    MacroFuzzEnvironment.compile = lambda environment, source: templates.compile(environment, source)  # type: ignore
    MacroNamespaceBuilder.build_namespace = _macros_bound_when_called
    # It would describe the whole graph for graph_summary.json, which nothing reads.
    Linker.get_graph_summary = lambda *_: {}
    # It would look up the source file of every frame on the stack, for a name in a message.
    BehaviorFlagRendered._default_source = staticmethod(lambda: "dbt")  # type: ignore[method-assign]
    # It would list every module on the path, in search of plugins that the project does not use.
    PluginManager.get_prefixed_modules = dict
    # The project's file and the profile are our own, and building their JSON schemas takes half a second.
    for contract in (Project, ProjectFlags, PackageConfig, SelectorFile, ProfileConfig, DuckDBCredentials):
        contract.validate = staticmethod(lambda data: None)
