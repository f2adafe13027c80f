"""Things that belong together, directly or through others."""


class DisjointSets:
    """The numbers below `count`, each alone until it is joined to another."""

    def __init__(self, count: int):
        self._leaders = list(range(count))

    def _leader(self, number: int) -> int:
        leaders = self._leaders
        while leaders[number] != number:
            leaders[number] = leaders[leaders[number]]
            number = leaders[number]
        return number

    def are_joined(self, one: int, other: int) -> bool:
        return self._leader(one) == self._leader(other)

    def join(self, one: int, other: int) -> None:
        self._leaders[self._leader(other)] = self._leader(one)

    def members(self) -> list[list[int]]:
        """In the order of their lowest numbers."""
        groups: dict[int, list[int]] = {}
        for number in range(len(self._leaders)):
            groups.setdefault(self._leader(number), []).append(number)
        return list(groups.values())
