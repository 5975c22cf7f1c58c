package motion

import "github.com/vialibera/vialibera/supervisor/internal/snapshot"

// Snapshot saves or loads the motion.
func (m *Motion) Snapshot(c *snapshot.Codec) {
	c.Number(&m.clock.inputS, &m.clock.nowS, &m.clock.offsetS, &m.startS, &m.startOdometerM, &m.readS, &m.odometerM)
	c.Bool(&m.clock.resuming, &m.started, &m.startedMoving, &m.brakeApplied, &m.backwards)
	c.Speed(&m.speedKmh, &m.earlierKmh)

	a := &m.acceleration
	for i := range a.samples {
		c.Number(&a.samples[i].timeS, &a.samples[i].speedMS)
	}
	c.Number(&a.ms2, &a.fromMS, &m.plausibility.durationS, &m.plausibility.movedM, &m.plausibility.expectedM)

	p := &m.position
	c.Bool(&p.onLine, &p.referenced)
	c.Number(&p.correctionM, &p.lineOffsetM, &p.referenceOdometerM, &p.lengthM, &p.frontM, &p.doubtM)
	p.extent.Snapshot(c)
}
