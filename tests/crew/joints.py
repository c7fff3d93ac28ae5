"""What the crews of all methods share: a joint, its record, and who is to blame for a load."""

from datetime import datetime, timedelta

from crew.steel import Lot

CROSSWISE = {4: (1, 3, 2, 4), 8: (1, 5, 3, 7, 2, 6, 4, 8)}
CROSSWISE[12] = (1, 7, 4, 10, 2, 8, 5, 11, 3, 9, 6, 12)


class Crew:
    """Works one joint. It sees only its instruments and the `screen`, never a true load.

    `slips` are the names of what goes wrong. Each falls on one bolt unless it is a matter of the
    whole joint, and has a random size.
    """

    def __init__(self, draw, screen, slips):
        self.draw, self.screen, self.slips = draw, screen, set(slips)
        self.count = draw.choice(list(CROSSWISE)) if "failed sample" not in slips else 12
        self.tolerance = draw.choice((0.10, 0.15, 0.20))
        self.time = datetime.now().replace(microsecond=0) - timedelta(days=400)  # noqa: DTZ005
        self.celsius = draw.uniform(5, 30)
        self.victims = {name: draw.randint(1, self.count) for name in sorted(slips)}
        self.setup = {"bolts": self.count, "tolerance": f"{self.tolerance * 100}%"}
        self.setup["passes"] = "none"
        # For each bolt: the slips that touched it, and the load that it would have without them.
        self.blame = {at: set() for at in range(1, self.count + 1)}
        self.sound = {}
        # A slip is put here if this time it happened to leave nothing to see.
        self.unseen = set()

    def deliver(self, diameter=None, share=None, headed=False):
        draw, grade = self.draw, self.draw.choice(("8.8", "10.9"))
        diameter = diameter or draw.choice((16, 20, 24, 30, 36))
        self.lot = lot = Lot(draw, diameter, grade, diameter * draw.randint(5, 12), headed)
        self.target = lot.least_yield_load * (share or draw.uniform(0.45, 0.6))
        self.bolts = {at: lot.bolt() for at in self.blame}
        self.setup |= {"material": grade, "thread": f"M{diameter}", "target": f"{self.target}N"}
        self.setup |= {"clamp": f"{lot.clamp}mm", "length": f"{lot.length}mm"}
        self.setup["joint"] = "through-bolt" if headed else "stud"

    def maybe(self, chance):
        return self.draw.random() < chance

    def hits(self, name, at):
        """Returns whether this slip falls on this bolt, and if so notes that."""
        hit = name in self.victims and self.victims[name] == at
        if hit:
            self.blame[at].add(name)
        return hit

    def hits_all(self, name):
        if name in self.slips:
            for blamed in self.blame.values():
                blamed.add(name)
        return name in self.slips

    def aim(self):
        return self.target * (1 + self.tolerance * self.draw.uniform(-0.1, 0.3))

    def save(self, at, stage, cells):
        self.time += timedelta(seconds=61)
        self.screen.save({"bolt": at, "stage": stage, "time": self.time, **cells})

    def torque_of(self, bolt):
        return bolt.nut_factor * bolt.load * self.lot.diameter / 1000 * self.draw.gauss(1, 0.03)

    def lose(self, at, share):
        """Lets a bolt settle as every bolt does."""
        self.bolts[at].load *= 1 - share
        self.sound[at] *= 1 - share
