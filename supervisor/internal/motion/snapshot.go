package motion

import "github.com/vialibera/vialibera/supervisor/internal/snapshot"

// Snapshot saves or loads the motion.
func (m *Motion) Snapshot(c *snapshot.Codec) {
	c.Number(&m.clock.inputS, &m.clock.nowS, &m.clock.offsetS, &m.startS, &m.startOdometerM, &m.readS, &m.odometerM, &m.furthestM, &m.addedM)
	c.Bool(&m.clock.resuming, &m.started, &m.startedMoving, &m.brakeApplied, &m.brakeReported, &m.backwards, &m.otherEnd)
	c.Speed(&m.speedKmh, &m.earlierKmh)
	c.Within(0, 60, &m.stepS, &m.releaseMS3)
	c.Number(&m.plausibility.durationS, &m.plausibility.movedM, &m.plausibility.expectedM)
	m.estimator.snapshot(c)
	c.Require(m.started == (m.estimator.bySpeed.count > 0), "the odometry has begun, and has no speed")

	p := &m.position
	c.Bool(&p.onLine, &p.referenced)
	c.Number(&p.correctionM, &p.lineOffsetM, &p.referenceOdometerM, &p.slidM, &p.aheadM, &p.behindM, &p.lengthM, &p.frontM, &p.doubtM)
	p.extent.Snapshot(c)
}

func (e *estimator) snapshot(c *snapshot.Codec) {
	c.Number(&e.fittedS)
	e.bySpeed.snapshot(c, e.fittedS)
	e.byOdometer.snapshot(c, e.fittedS)
	c.Within(0, 1e18, &e.open.timeS, &e.open.speedMS, &e.movedM, &e.odometerM, &e.resolutionMS, &e.changesMS[0], &e.changesMS[1], &e.speedErrorMS, &e.given.ageS)
	c.Within(0, blockS, &e.open.durationS)
	c.Number(&e.speedsM, &e.slipperyS, &e.gripMS, &e.given.lastMS2, &e.given.smoothMS2)
	c.Bool(&e.sliding)
	e.given.noise.snapshot(c)
	for _, s := range []*Estimate{&e.fitted, &e.now} {
		c.Number(&s.SpeedMS, &s.AccelerationMS2, &s.ErrorMS2, &s.SteadyMS2, &s.CoastingMS2, &s.AgeS, &s.FromMS)
	}
}

// snapshot saves or loads a series, none of whose blocks is later than endS.
func (s *series) snapshot(c *snapshot.Codec, endS float64) {
	snapshot.Choice(c, maxBlocks, &s.count)
	snapshot.Choice(c, max(0, s.count-2), &s.suspect)
	s.noise.snapshot(c)
	for _, blocks := range [][]block{s.blocks[:s.count], s.unfilled[:min(s.count, len(s.unfilled))]} {
		laterS := endS + blockS
		for i := range blocks {
			b := &blocks[i]
			c.Number(&b.timeS, &b.durationS, &b.speedMS)
			c.Require(b.timeS < laterS-blockS/100 && b.durationS > blockS/2, "the recent speeds are out of order")
			laterS = b.timeS
		}
	}
	c.Require(s.noise.count <= max(0, s.count-2) || s.count == maxBlocks, "more noise is known than speeds")
}

func (n *noise) snapshot(c *snapshot.Codec) {
	c.Within(0, 1e18, &n.earlier[0], &n.earlier[1])
	c.Within(0, 1e5, &n.meanRoot)
	snapshot.Choice(c, noiseMemory, &n.count)
}
