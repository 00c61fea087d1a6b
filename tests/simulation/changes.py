"""A member changes its clearer, and an account its category, with positions open."""

from tests.simulation.record import ACCOUNTS, CATEGORIES, CLEARERS

# So that a trade can still be split between two others of its category.
FEWEST_ALIKE = 3


def change_clearer(world):
    record, member = world.record, world.random.choice(sorted(CLEARERS))
    (new,) = set(CLEARERS.values()) - {record.clearer_of(member)}
    row = f"{member},Test Trader,trading,{new}"
    _schedule(world, "clearer", member, new, "members", "code,name,type,cleared_by", row)


def change_category(world):
    record, random = world.record, world.random
    categories = [record.category_of(each) for each in ACCOUNTS]
    spare = [a for a in ACCOUNTS if categories.count(record.category_of(a)) > FEWEST_ALIKE]
    account = random.choice(spare)
    new = random.choice(sorted(set(CATEGORIES.values()) - {record.category_of(account)}))
    row = f"{account.replace('/', ',')},Test account,{new}"
    _schedule(world, "category", account, new, "accounts", "member,code,name,category", row)


def _schedule(world, what, whose, new, kind, header, row):
    record = world.record
    is_account = whose in ACCOUNTS
    waiting = (its for since, its, _ in record.changes if since > record.day)
    if any(its == whose or (is_account and its in ACCOUNTS) for its in waiting):
        return
    since = record.day_after(record.day)
    since = world.random.choice([since, record.day_after(since)])
    world.load(kind, f"{row},{since}", header=f"{header},effective_from")
    record.changes.append((since, whose, new))
    world.happened[f"change of {what}"] += 1
