"""A crew that measures as it turns the nut: by the nut's angle, or by the bolt end's travel."""

from datetime import timedelta

from crew.joints import CROSSWISE, Crew


class TurningCrew(Crew):
    def __init__(self, draw, screen, slips, by_angle):
        super().__init__(draw, screen, slips)
        self.by_angle = by_angle
        self.tolerance = draw.choice((0.2, 0.3) if by_angle else (0.15, 0.2))
        self.setup["tolerance"] = f"{self.tolerance * 100}%"

    def work(self):
        self._set_up()
        flange = self.hits_all("read once on a flange")
        order = CROSSWISE[self.count] if flange else self.bolts
        taken = self.draw.uniform(0.1, 0.35) if flange else 0.0
        for at in order:
            self._pull(at)
            for near in (at % self.count + 1, (at - 2) % self.count + 1):
                self.bolts[near].load = max(self.bolts[near].load - taken * self.bolts[at].load, 0)
        if self.hits_all("band widened unsaid"):
            self.screen.revise({"tolerance": "50%"}, reason="")
        audit_slips = {"audit turns it over", "friction drifts", "lock nut", "unfinished audit"}
        if self.by_angle and (self.slips & audit_slips or self.maybe(0.2)):
            self._audit()

    def _set_up(self):
        draw = self.draw
        self.deliver(share=draw.uniform(0.4, 0.5))
        # Each bolt's load is its offset, plus its rate times what the instrument shows.
        usual = self.bolts[1].load_per_degree
        if self.by_angle:
            self.setup |= {"method": "torque-angle", "coefficient": f"{usual / 1e3}kN/deg"}
            lot, snug = usual * draw.gauss(1, 0.11), 0.0
        else:
            usual *= 360 / self.lot.pitch / 1e3
            snug = 0.3 * self.target
            self.setup |= {"method": "displacement", "sensitivity": f"{usual / 1e3}kN/um"}
            self.setup["snug_force"] = f"{snug}N"
            lot = usual * draw.gauss(1, 0.035)
        self.rates = {
            at: lot * draw.gauss(1, 0.04 if self.by_angle else 0.015) for at in self.bolts
        }
        self.offsets = {at: snug * draw.gauss(1, 0.22) for at in self.bolts}
        self.prevailing = 0.0
        if self.hits_all("lock nut"):
            self.prevailing = (
                self.lot.nut_factor * self.target * self.lot.diameter / 1e3 * draw.uniform(0.1, 0.4)
            )
            self.setup["prevailing_torque"] = f"{self.prevailing}Nm"
        self.screen.set_up(self.setup)
        self.entered, self.wrench = (usual, snug), self.maybe(0.5)

    def _pull(self, at):
        draw, bolt, (rate, snug) = self.draw, self.bolts[at], self.entered
        wanted = self.aim()
        self.sound[at] = self.offsets[at] + self.rates[at] * (wanted - snug) / rate
        column = "clamp angle" if self.by_angle else "travel past snug"
        if self.hits("yield", at):
            beyond = self.lot.yield_load * draw.uniform(1.05, 2)
            self.save(at, "tighten", {column: (beyond - snug) / rate})
            # Backing off by the same reading leaves out what the bolt has stretched for good.
            bolt.load = max(self.sound[at] - max(beyond - self.lot.yield_load, 0), 0)
            self.save(at, "tighten", {column: (wanted - snug) / rate})
            return
        if self.hits("band widened unsaid", at):
            wanted = self.target * draw.uniform(0.52, 0.65)
        value = (wanted - snug) / rate
        bolt.load = self.offsets[at] + self.rates[at] * (
            value + draw.gauss(0, 0.8 if self.by_angle else 0.4)
        )
        torque = {"torque": self.torque_of(bolt)} if self.wrench else {}
        self.save(at, "tighten", {column: value, **torque})

    def _audit(self):
        """Turns each nut on a little, and gives the screen the curve."""
        draw = self.draw
        self.time += timedelta(days=30)
        read = list(self.bolts)
        if "unfinished audit" in self.slips:
            for at in read[(stop := draw.randint(1, self.count - 1)) :]:
                self.blame[at].add("unfinished audit")
                self.bolts[at].load *= draw.uniform(0.3, 1)
            read = read[:stop]
        for at in read:
            bolt, rate = self.bolts[at], self.rates[at]
            self.lose(at, draw.uniform(0.02, 0.08))
            turn, drift = draw.uniform(7, 10), draw.gauss(0, 0.01)
            self.sound[at] += rate * turn
            if self.hits("audit turns it over", at):
                turn = draw.uniform(0.2, 0.8) * self.target / rate
            if self.hits("friction drifts", at):
                drift = draw.uniform(-0.04, 0.04)
            self.screen.save_audit_curve(at, *self._curve(bolt, rate, turn, drift))
            bolt.load += rate * turn

    def _curve(self, bolt, rate, turn, drift):
        lever = bolt.nut_factor * self.lot.diameter / 1e3
        angles = [n * (1.5 + turn) / 200 for n in range(201)]
        torques = []
        for angle in angles:
            turned = max(angle - 1.5, 0)
            torque = self.prevailing + lever * (bolt.load + rate * turned) * (
                1 + drift * turned / turn
            )
            torques.append(torque * (min(angle / 1.5, 1) + self.draw.gauss(0, 0.0005)))
        return angles, torques
