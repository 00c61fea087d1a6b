"""Seeded searches for input that breaks a parser."""

import os

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st


def seeded(examples):
    """SEARCH_EXAMPLES in the environment makes it search for longer."""
    return settings(
        max_examples=int(os.environ.get("SEARCH_EXAMPLES", examples)),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],  # Damage that is drawn from a seed cannot be made smaller.
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def damaged(draw, samples, pieces, least=1):
    """One of the samples, with a few stretches cut out, repeated or replaced."""
    content, random = draw(st.sampled_from(samples)), draw(st.randoms(use_true_random=True))
    for _ in range(random.choice([least, least, least, 1, 2, 4])):
        start = random.randint(0, len(content))
        end = start + random.choice([0, 0, 1, 1, 2, 4, 10, 50])
        others = [b"", content[start:end] * random.choice([2, 300]), random.randbytes(2)]
        new = random.choice(random.choice([pieces, pieces, others]))
        content = content[:start] + new + content[end:]
    return content
