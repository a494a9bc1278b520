"""Graph routines that know nothing of grammars. None of them recurses."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import TypeVar

N = TypeVar("N", bound=Hashable)
L = TypeVar("L")


def components(edges: Mapping[N, Sequence[N]]) -> Iterator[list[N]]:
    """Strongly connected components (Tarjan), each after all those that it reaches."""
    low: dict[N, int] = {}
    stack: list[N] = []
    done = len(edges) + 1
    for root in edges:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        work = [(root, 0, iter(edges[root]))]
        while work:
            node, depth, targets = work[-1]
            for target in targets:
                if target not in low:
                    low[target] = len(stack)
                    work.append((target, len(stack), iter(edges[target])))
                    stack.append(target)
                    break
                if low[target] < low[node]:
                    low[node] = low[target]
            else:
                work.pop()
                if low[node] == depth:
                    component = stack[depth:]
                    del stack[depth:]
                    for member in component:
                        low[member] = done
                    yield component
                elif low[node] < low[work[-1][0]]:
                    low[work[-1][0]] = low[node]


def closure(own: Mapping[N, int], edges: Mapping[N, Sequence[N]]) -> dict[N, int]:
    """The least F with F(x) = own(x) | F(y) for each edge x → y (DeRemer and Pennello's digraph)."""
    result = dict(own)
    for component in components(edges):
        mask = 0
        for node in component:
            mask |= result[node]
            for target in edges[node]:
                mask |= result[target]
        for node in component:
            result[node] = mask
    return result


def cycles(edges: Mapping[N, Sequence[N]]) -> list[list[N]]:
    """The components that hold a cycle."""
    return [c for c in components(edges) if len(c) > 1 or c[0] in edges[c[0]]]


def reach(roots: Iterable[N], targets: Callable[[N], Iterable[N]]) -> list[N]:
    """All that `roots` reach, themselves included, breadth first."""
    seen = dict.fromkeys(roots)
    queue = deque(seen)
    while queue:
        for target in targets(queue.popleft()):
            if target not in seen:
                seen[target] = None
                queue.append(target)
    return list(seen)


def cheapest_path(
    roots: Iterable[N],
    moves: Callable[[N], Iterable[tuple[int, L, N]]],
    is_goal: Callable[[N], bool],
) -> tuple[list[L], N] | None:
    """The labels on a cheapest path to a goal, and that goal (Dijkstra). A move is (cost, label, node)."""
    tick = count()
    heap: list[tuple[int, int, N, tuple[N, L] | None]] = [(0, next(tick), root, None) for root in roots]
    came: dict[N, tuple[N, L] | None] = {}
    while heap:
        cost, _, node, back = heappop(heap)
        if node in came:
            continue
        came[node] = back
        if is_goal(node):
            labels = []
            while back:
                labels.append(back[1])
                back = came[back[0]]
            return labels[::-1], node
        for step, label, target in moves(node):
            if target not in came:
                heappush(heap, (cost + step, next(tick), target, (node, label)))
    return None
