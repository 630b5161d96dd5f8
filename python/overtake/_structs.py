"""Turns messages into the C structs that the strategies take, and back, by the C code's tables."""

import ctypes
import functools
import struct
from typing import Any, NamedTuple

from . import _native

Message = dict[str, Any]
Memory = ctypes.Array[ctypes.c_char]

# In the order of FieldType and FieldShape, in common/messages/codec.h.
CODES = ("?", "i", "q", "f", "d", "text", "slice", "record")
ONE, FIXED, LIST, PARALLEL = range(4)
COUNT = struct.Struct("i")


class Member(NamedTuple):
    key: str
    code: str
    offset: int
    size: int
    shape: int
    capacity: int
    count_offset: int
    sparse: bool
    members: tuple[Any, ...]  # of a record


def _members(schema: _native.Schema) -> tuple[Member, ...]:
    return tuple(
        Member(
            it.key.decode(), CODES[it.type], it.offset, it.size, it.shape, it.capacity,
            it.count_offset, it.sparse,
            _members(_native.Schema.from_address(it.record)) if it.record else (),
        )
        for it in schema.fields[: schema.count]
    )


@functools.cache
def _topic(name: str) -> tuple[int, tuple[Member, ...]]:
    topic = _native.library.overtake_py_topic(name.encode()).contents
    return topic.size, _members(topic.schema)


def blank(topic: str) -> Memory:
    return ctypes.create_string_buffer(_topic(topic)[0])


def _write(members: tuple[Member, ...], message: Message, memory: Memory, base: int) -> None:
    for key, code, offset, size, shape, capacity, count_offset, _, inner in members:
        given = message.get(key, message.get(_native.ALIASES.get(key, key)))
        if given is None:
            continue
        values = [given] if shape == ONE else given
        if shape != ONE and len(values) > capacity:
            raise ValueError(f"{key} has {len(values)} items, over the limit of {capacity}")
        if shape == LIST:
            COUNT.pack_into(memory, base + count_offset, len(values))
        if len(code) == 1:
            # The codec's own limit, within which C can do any arithmetic safely. NaN fails it too.
            if code != "q" and not all(abs(value) <= 1e9 for value in values):
                raise ValueError(f"{key} is not a usable number")
            struct.pack_into(f"{len(values)}{code}", memory, base + offset, *values)
            continue
        for index, value in enumerate(values):
            at = base + offset + index * size
            if inner:
                _write(inner, value, memory, at)
            else:
                struct.pack_into(f"{size - 1}s", memory, at, value.encode())


def _read(members: tuple[Member, ...], memory: Memory, base: int) -> Message:
    message: Message = {}
    for key, code, offset, size, shape, capacity, count_offset, sparse, inner in members:
        count = 1 if shape == ONE else capacity
        if shape in (LIST, PARALLEL):
            count = COUNT.unpack_from(memory, base + count_offset)[0]
        places = range(base + offset, base + offset + count * size, size)
        values: list[Any]
        if inner:
            values = [_read(inner, memory, at) for at in places]
        elif code == "text":
            texts = (ctypes.string_at(ctypes.byref(memory, at)) for at in places)
            values = [text.decode(errors="replace") for text in texts]
        else:
            values = list(struct.unpack_from(f"{count}{code}", memory, base + offset))
        value = values[0] if shape == ONE else values
        if value or not sparse:
            message[key] = message[_native.ALIASES.get(key, key)] = value
    return message


def to_struct(topic: str, message: Message, memory: Memory | None = None) -> Memory:
    """What the message lacks is left as `memory` has it, or else zero."""
    memory = blank(topic) if memory is None else memory
    _write(_topic(topic)[1], message, memory, 0)
    return memory


def at_address(topic: str, address: int) -> Memory:
    return (ctypes.c_char * _topic(topic)[0]).from_address(address)


def from_struct(topic: str, memory: Memory) -> Message:
    return _read(_topic(topic)[1], memory, 0)
