"""The little of rpds-py that jsonschema uses, for the browser, where its compiled code is not.

Each method returns a changed copy. The collections are tiny, so copying costs nothing.
"""

from typing import Any


class HashTrieMap(dict[Any, Any]):
    @classmethod
    def convert(cls, items: Any) -> "HashTrieMap":
        return cls(items)

    def insert(self, key: Any, value: Any) -> "HashTrieMap":
        return HashTrieMap({**self, key: value})

    def remove(self, key: Any) -> "HashTrieMap":
        rest = HashTrieMap(self)
        del rest[key]
        return rest

    def update(self, *others: Any) -> "HashTrieMap":  # type: ignore[override]
        return HashTrieMap(item for one in (self, *others) for item in dict(one).items())

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))


class HashTrieSet(frozenset[Any]):
    def insert(self, item: Any) -> "HashTrieSet":
        return HashTrieSet(self | {item})

    def discard(self, item: Any) -> "HashTrieSet":
        return HashTrieSet(self - {item})

    def update(self, *others: Any) -> "HashTrieSet":
        return HashTrieSet(self.union(*others))


class List(tuple[Any, ...]):
    __slots__ = ()

    def push_front(self, item: Any) -> "List":
        return List((item, *self))
