"""Whatever comes down the wire, the reader gives whole messages or passes over it."""

import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from matching.fix.messages import LONGEST_BODY, Message, Reader
from tests.searching import damaged, seeded

PIECES = [
    *(b"\x01", b"=", b"\0", b"\xff", b"35=", b"10=000\x01", b"9" * 5000),
    *(b"8=FIX.4.4\x019=%d\x01" % length for length in (0, 5, LONGEST_BODY, 999_999_999)),
    *(b"\x0195=%d\x0196=" % length for length in (0, 3, 999_999_999)),
    b"\x0195=1\x0196\x01",
]
BODIES = [b"35=D\x0134=2\x0111=A\x0138=5\x01", b"35=A\x0195=3\x0196=a\x01b\x0198=0\x01"]
LAST = Message("0", ((112, "the last"),))


def framed(body):
    whole = b"8=FIX.4.4\x019=%d\x01%s" % (len(body), body)
    return whole + b"10=%03d\x01" % (sum(whole) % 256)


def messages_in(stream, step):
    reader, found = Reader(), []
    for start in range(0, len(stream), step):
        reader.feed(stream[start : start + step])
        found += iter(reader.next, None)
        assert len(reader._buffer) < LONGEST_BODY + 100
    return found


FRAMES = (
    st.binary(max_size=40)
    | damaged([framed(body) for body in BODIES], PIECES, least=0)
    | damaged(BODIES, PIECES).map(framed)
)


@seeded(150)
@given(st.lists(FRAMES, max_size=5), st.integers(1, 200))
def test_any_stream_reads_the_same_however_it_is_cut_and_the_next_message_arrives(frames, step):
    # A false start can claim a whole body's length.
    stream = b"".join(frames) + b" " * (LONGEST_BODY + 10) + LAST.encode()
    found = messages_in(stream, len(stream))
    assert found[-1] == LAST
    assert messages_in(stream, step * 7) == found
    assert not any("\0" in value for message in found for _, value in message.fields)


@pytest.mark.parametrize("length", [0, 16_000, 16_001, 999_999_999])
def test_a_flood_of_false_starts_costs_little(length):
    # With 16,000, each start claims a body that ends just where a trailer stands.
    start = b"8=FIX.4.4\x019=%d\x0110=000\x01" % length
    started = time.thread_time()
    assert messages_in(start * 20_000, 65_536) == []
    assert time.thread_time() - started < 1
