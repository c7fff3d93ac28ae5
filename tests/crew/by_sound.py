"""A crew with an ultrasonic gauge, of one wave or of two."""

from dataclasses import replace
from datetime import timedelta

from crew import steel
from crew.joints import CROSSWISE, Crew

CYCLE = 0.2
AUDIT_SLIPS = {
    "audit a cycle late",
    "no temperature",
    "hot",
    "hot elongation",
    "bent temperature factor",
    "failed sample",
    "unfinished audit",
    "overdue audit",
    "steady loss",
}
LOAD_CALIBRATIONS = {
    "load washer",
    "washer not told",
    "washer denied",
    "clamp corrected",
    "short rig",
}


class SoundCrew(Crew):
    def __init__(self, draw, screen, slips, two_waves=False):
        super().__init__(draw, screen, slips)
        self.two_waves, self.references = two_waves, {}
        self.delay = draw.uniform(0.1, 0.5)
        self.shows = "elongation" if "hot elongation" in slips else "time of flight"
        if "yield, gauge shows load" in slips:
            self.shows = "load"
        self.audits = bool(self.slips & AUDIT_SLIPS) or self.maybe(0.4)
        self.thermometer = two_waves or self.audits or bool(slips) or self.maybe(0.6)
        self.wrench = "by torque" not in slips and self.maybe(0.5)
        self.referenced = not two_waves or "ratio of other length" not in slips
        if two_waves and not slips:
            self.referenced = self.maybe(0.6)

    def work(self):
        self._set_up()
        if self.referenced and self.shows == "time of flight":
            for at in self.bolts:
                self._take_reference(at)
        self.celsius += self.draw.gauss(0, 3)
        self._tighten()
        if self.audits:
            self._audit()

    # What the instruments show.

    def _values(self, bolt, at=None, noise=1, late=0.0, longer=0.0):
        """Returns the cells that a reading of this bolt gives. `late` is added to its time."""
        draw = self.draw
        long, shear = (
            t + self.delay + noise * draw.gauss(0, 0.003) for t in bolt.times(self.celsius, longer)
        )
        long += late
        if self.hits("one-way or second echo", at):
            long *= 0.5 if at % 2 else 2
        if self.shows != "time of flight":
            return self._worked_out(bolt, long, noise)
        digits = 1 if noise and at and self.hits_all("few digits") else 6
        cells = {"time of flight": round(long, digits)}
        if self.two_waves:
            cells["shear time"] = round(shear, digits)
        if self.thermometer:
            cells["temperature"] = self.celsius + noise * draw.gauss(0, 0.5)
        return cells

    def _worked_out(self, bolt, long, noise):
        """Returns what a gauge shows that keeps its own reference, and uses the handbook."""
        zero = replace(bolt, load=0.0, set_length=0.0).times(20)[0] + self.delay
        celsius = self.celsius + noise * self.draw.gauss(0, 0.7)
        growth = (long / (1 + steel.HANDBOOK_WARMING * (celsius - 20)) - zero) * 5.89 / 2
        value = growth * steel.HANDBOOK_STRESS_FACTOR
        if self.shows == "load":
            value *= 205 * self.lot.stress_area / (self.lot.clamp + self.lot.diameter)
        return {self.shows: value, "temperature": celsius}

    def _amount_for(self, at, wanted, reference, plain=False, **reading):
        """Returns how far to turn the nut for the screen to show `wanted`.

        With `plain`, it is as if the bolt and its reading had seen no slip.
        """
        pressure = "longer" in reading

        def shown(amount):
            bolt = replace(self.bolts[at], set_length=0.0) if plain else replace(self.bolts[at])
            bolt.turn_to(amount, twisted=not pressure and "tensioner" not in self.slips)
            values = self._values(bolt, None if plain else at, noise=0, **reading)
            return self.screen.shows(values, reference, pressure)

        amount, step = wanted, 0.02 * wanted
        for _ in range(3):
            here, further = shown(amount), shown(amount + step)
            if here is None or further is None or further <= here:
                break
            amount += (wanted - here) * step / (further - here)
            amount = min(max(amount, 0.0), 3 * wanted)
        return amount

    # Setting up.

    def _set_up(self):
        draw, slips = self.draw, self.slips
        share = None
        if slips & {"past yield now", "torsion"}:
            share = draw.uniform(0.8, 0.95)
        headed = self.hits_all("shank not entered")
        self.deliver(48 if "yield, strength unknown" in slips else None, share, headed)
        lot = self.lot
        if headed:
            lot.shank = lot.clamp * draw.uniform(0.2, 1)
        if self.two_waves:
            self.setup |= {"method": "two-wave", "shear_temperature_factor": "140ppm/C"}
            self.setup |= {"beta_long": steel.BETA_LONG, "beta_shear": steel.BETA_SHEAR}
        if self.hits_all("clamp corrected") or self.hits_all("clamp typed wrongly"):
            self.setup["clamp"] = f"{lot.clamp * draw.uniform(0.6, 0.95)}mm"
        if "passes left out" in slips or (not slips and self.maybe(0.25)):
            self.setup["passes"] = "30,70,100"
        if "tensioner" in slips:
            self.setup["tool"] = "tensioner"
        if "by torque" in slips:
            self.setup["measured"] = "1"
        if "failed sample" in slips or (self.audits and not slips and self.maybe(0.5)):
            self.setup["audit_sample"] = 4 if self.count > 4 else 2
        if "overdue audit" in slips:
            self.setup["audit_days"] = draw.randint(30, 365)
        self.screen.set_up(self.setup)
        self._calibrate()

    def _calibrate(self):
        lot, slips, draw = self.lot, self.slips, self.draw
        if self.two_waves and not self.referenced:
            length = lot.length * (
                draw.uniform(0.4, 0.9) if self.hits_all("ratio of other length") else 1
            )
            loose = [(n, None, self._values(lot.bolt(length=length))) for n in range(6)]
            self.screen.calibrate("unloaded-ratio", loose)
        if self.hits_all("bent temperature factor"):
            self._calibrate_temperature()
        plain = self.shows == "time of flight" and not self.two_waves and not lot.shank
        plain = plain and not slips & {"one-way or second echo", "clamp typed wrongly"}
        self.calibrated = plain and (bool(slips & LOAD_CALIBRATIONS) or self.maybe(0.3))
        if self.calibrated:
            self._calibrate_load()

    def _calibrate_load(self):
        lot, draw = self.lot, self.draw
        washer, rig = 0.0, {"added": 0.0}
        for name, told in (
            ("load washer", True),
            ("washer not told", None),
            ("washer denied", False),
        ):
            if self.hits_all(name):
                washer = lot.diameter * draw.uniform(0.5, 1.5)
                rig = {} if told is None else {"added": washer * told}
        if self.hits_all("short rig"):
            washer = lot.diameter * draw.uniform(2, 4) - lot.clamp
            rig = {"added": 0.0, "other_clamp": f"{lot.clamp + washer}mm"}
        cell, points = draw.gauss(1, 0.005), []
        for name in range(draw.randint(3, 6)):
            bolt = lot.bolt(clamp=lot.clamp + washer)
            for share in (0, 0.5, 0.8, 1.05):
                bolt.load = share * self.target
                points.append((name, bolt.load * cell, self._values(bolt)))
        self.screen.calibrate("load-vector", points, **rig)
        if "clamp corrected" in self.slips:
            self.screen.revise({"clamp": f"{lot.clamp}mm"}, "measured again")

    def _calibrate_temperature(self):
        room, points = self.celsius, []
        for name in range(3):
            bolt = self.lot.bolt()
            for self.celsius in (0, 25, 50, 75, 100):
                values = self._values(bolt)
                points.append((name, values["temperature"], values))
        self.celsius = room
        self.screen.calibrate("temperature-factor", points)

    # The work.

    def _take_reference(self, at):
        draw, bolt = self.draw, self.bolts[at]
        skip = draw.choice((-CYCLE, CYCLE)) * draw.choice((0.5, 1, 2))
        if self.hits("references a cycle apart", at) or self.maybe(0.05):
            self._save_reference(at, self._values(bolt, at))
        late = skip * (
            self.hits("references a cycle apart", at) or self.hits("only reference a cycle off", at)
        )
        if self.hits("only reference loaded", at):
            bolt.load = self.target * draw.uniform(0.1, 0.6)
        values = self._values(bolt, at, late=late)
        if self.hits("shear reference wrong", at):
            values["shear time"] += skip
        self._save_reference(at, values)

    def _save_reference(self, at, values):
        self.references[at] = values
        self.save(at, "reference", values | self._names("A"))

    def _names(self, gauge):
        unnamed = "unnamed other gauge" in self.slips
        return {} if unnamed else {"instrument": "Gauge " + gauge, "transducer": "P1"}

    def _tighten(self):
        in_passes = self.setup["passes"] != "none"
        order = CROSSWISE[self.count]
        self.angles = self.wrench and self.maybe(0.5)
        if self.hits_all("passes left out"):
            for at in order:
                self._pull(at, self.aim(), {"pass": 1})
            for at in order:
                # The gasket has tilted, so the loads go their own ways as it settles.
                self.save(
                    at,
                    "tighten",
                    self._values(self.bolts[at], at) | {"pass": 4, "nut turned": "no"},
                )
                self.bolts[at].load *= self.draw.uniform(0.5, 1)
            return
        for number, share in enumerate((0.3, 0.7) if in_passes else (), 1):
            for at in order:
                self._pull(at, share * self.aim(), {"pass": number})
        for at in order:
            self._last_pull(at, {"pass": 3} if in_passes else {})
        for at in self.bolts if in_passes else ():
            self.lose(at, self.draw.uniform(0, 0.02))
            self.save(
                at, "tighten", self._values(self.bolts[at], at) | {"pass": 4, "nut turned": "no"}
            )
        if self.hits_all("band widened unsaid"):
            self.screen.revise({"tolerance": "50%"}, reason="")

    def _last_pull(self, at, cells):
        draw, bolt, lot = self.draw, self.bolts[at], self.lot
        if "by torque" in self.slips and at > 1:
            self.blame[at].add("by torque")
            self.sound[at] = self.target
            bolt.load = self.target * draw.uniform(0.1, 0.9)
            self.save(at, "tighten", {"torque": self.torque_of(bolt)})
            return
        saved = [
            name
            for name in ("yield", "yield, gauge shows load", "yield, strength unknown")
            if self.hits(name, at)
        ]
        if saved or self.hits("yield not saved", at):
            bolt.turn_to(lot.yield_load * draw.uniform(0.9, 2.2))
            if saved:
                self.save(at, "tighten", self._values(bolt, at))
        if self.hits("loaded reference", at) and at in self.references:
            self._pull(at, self.aim(), cells)
            bolt.load = self.target * draw.uniform(0.05, 0.7)
            self._save_reference(at, self._values(bolt, at))
        if self.hits_all("tensioner"):
            puller = lot.diameter * draw.gauss(1, 0.4)
            bolt.load = self._amount_for(
                at, 1.15 * self.target, self.references.get(at), longer=puller
            )
            self.save(at, "pressure", self._values(bolt, at, longer=puller))
        wanted = self.aim()
        if self.hits("past yield now", at) or self.hits_all("torsion"):
            wanted = self.target * (1 + self.tolerance * draw.uniform(0.2, 0.95))
        if self.hits("band widened unsaid", at):
            self._pull(at, self.target * draw.uniform(0.52, 0.75), cells, sound=self.target)
        else:
            self._pull(at, wanted, cells)

    def _pull(self, at, wanted, cells, sound=None):
        """Tightens until the screen shows `wanted`, and saves the reading."""
        draw, bolt, before = self.draw, self.bolts[at], self.bolts[at].load
        late, names = 0.0, self._names("A")
        if self.hits("other gauge", at) or self.hits("unnamed other gauge", at):
            late = draw.uniform(-0.4, 0.4)
            names = self._names("B") if at % 2 else names and names | {"transducer": "P2"}
        self.sound[at] = sound or self._sound_load(at, wanted)
        wrong = (
            draw.choice((-1, 1)) * draw.uniform(5, 25) * self.hits("temperature typed wrongly", at)
        )
        late -= wrong * steel.HANDBOOK_WARMING * bolt.times(20)[0]
        bolt.turn_to(
            self._amount_for(at, wanted, self.references.get(at), late=late),
            "tensioner" not in self.slips,
        )
        cells = cells | names | self._values(bolt, at, late=late)
        if self.wrench and "tensioner" not in self.slips:
            cells["torque"] = self.torque_of(bolt)
            if self.angles:
                cells["angle"] = (bolt.load - before) / bolt.load_per_degree * draw.gauss(1, 0.05)
        self.save(at, "tighten", cells)

    def _sound_load(self, at, wanted):
        """Returns the load that the bolt would get if there had been no slip."""
        if self.calibrated or self.slips & {
            "shank not entered",
            "clamp typed wrongly",
            "ratio of other length",
            "torsion",
            "past yield now",
        }:
            return wanted
        loose = replace(self.bolts[at], load=0.0, set_length=0.0)
        reference = self._values(loose, noise=0) if at in self.references else None
        return self._amount_for(at, wanted, reference, plain=True)

    # Audits.

    def _audit(self):
        draw = self.draw
        if self.hits_all("overdue audit"):
            for bolt in self.bolts.values():
                bolt.load *= draw.uniform(0.4, 1)
            return
        if self.hits("steady loss", at := self.victims.get("steady loss", 0)):
            self._follow_steady_loss(at)
            return
        self.time += timedelta(days=draw.uniform(20, 300))
        before, self.celsius = self.celsius, min(max(self.celsius + draw.gauss(0, 10), -5), 38)
        if any([self.hits_all(name) for name in ("hot", "hot elongation")]):  # noqa: C419
            self.celsius = draw.uniform(50, 350 if self.shows == "elongation" else 200)
        elif "bent temperature factor" in self.slips:
            self.celsius = draw.uniform(50, 100)
        elif self.hits_all("no temperature"):
            self.celsius, self.thermometer = before + draw.uniform(5, 35), False
        for at in self.bolts:
            self.lose(at, draw.uniform(0, 0.04))
        sample = self.setup.get("audit_sample", self.count)
        read = [
            at
            for at in list(self.bolts)[:: self.count // sample]
            if at in self.references or "by torque" not in self.slips
        ]
        if "by torque" in self.slips:
            read = [1]
        if self.hits_all("failed sample"):
            self._retighten_the_sample(read)
            return
        if "unfinished audit" in self.slips and len(read) > 1:
            for at in read[(stop := draw.randint(1, len(read) - 1)) :]:
                self.blame[at].add("unfinished audit")
                self.bolts[at].load *= draw.uniform(0.4, 1)
            read = read[:stop]
        for at in read:
            self._audit_bolt(at, abs(self.celsius - before))

    def _audit_bolt(self, at, warming):
        draw, bolt, late = self.draw, self.bolts[at], 0.0
        if self.slips & {"hot", "hot elongation", "no temperature"}:
            # The bolt has lost just what the wrong correction hides.
            amount = self._amount_for(at, self.target, self.references.get(at))
            bolt.load = min(amount, bolt.load)
        if self.hits("audit a cycle late", at):
            before, late = bolt.times(20)[0], CYCLE * draw.choice((0.5, 1, 2))
            tight, loose = (replace(bolt, load=load).times(20)[0] for load in (self.target, 0))
            whole = tight - loose
            bolt.load *= draw.uniform(0.5, 1)
            rise = (bolt.times(20)[0] + late - before) / whole
            if rise < self._least_visible_rise(warming, before / whole):
                self.unseen.add("audit a cycle late")
        self.save(at, "audit", self._values(bolt, at, late=late) | self._names("A"))

    def _least_visible_rise(self, warming, whole_time):
        """Returns the rise, as a share of the target, that settling and the weather cannot hide."""
        by_weather = steel.HANDBOOK_WARMING * whole_time * (1 + 0.15 * (warming + 6))
        return 0.04 + max(self.tolerance / 2, 5 * by_weather)

    def _retighten_the_sample(self, sample):
        kept = self.draw.uniform(0.4, 0.7)
        for bolt in self.bolts.values():
            bolt.load *= kept
        for at in sample:
            self.save(at, "audit", self._values(self.bolts[at], at))
            self._pull(at, self.aim(), {})
            self.save(at, "audit", self._values(self.bolts[at], at))

    def _follow_steady_loss(self, loosening):
        """Audits four times while one bolt loses most of its tolerance, and goes on losing."""
        start, bolt = self.time, self.bolts[loosening]
        first, daily = bolt.load, self.target * self.tolerance * self.draw.uniform(0.7, 1.2) / 360
        for day in (1, 30, 180, 360):
            self.time, bolt.load = start + timedelta(days=day), first - daily * day
            for at in [1] if "by torque" in self.slips else self.bolts:
                self.save(at, "audit", self._values(self.bolts[at], at))
