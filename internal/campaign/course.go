package campaign

import (
	"github.com/vialibera/vialibera/internal/audit"
	"github.com/vialibera/vialibera/internal/files"
	"github.com/vialibera/vialibera/internal/line"
	"github.com/vialibera/vialibera/internal/trackside"
	"github.com/vialibera/vialibera/supervisor"
)

// This file copies the truth into the referee's own types. It decides nothing.

func newCourse(l *line.Line, t *files.Train) *audit.Course {
	c := &audit.Course{Train: auditTrain(t), TelephoneBlock: l.Block == line.Telephone, Dispatcher: l.Dispatcher}
	for _, s := range l.Speeds {
		c.Speeds = append(c.Speeds, audit.Step{From: s.AtM, Value: s.Kmh.For(t.Rank)})
	}
	for _, g := range l.Gradients {
		c.Gradients = append(c.Gradients, audit.Step{From: g.AtM, Value: g.Permille})
	}
	for _, s := range l.Slowdowns {
		c.Slowdowns = append(c.Slowdowns, audit.Slowdown{
			FromM: s.FromM, ToM: s.ToM, Kmh: s.Kmh,
			StopFirst: s.Stop == supervisor.SlowdownStopFirst, Pilot: s.Stop == supervisor.SlowdownPilot,
		})
	}
	for _, z := range l.Coded {
		c.Zones = append(c.Zones, audit.Zone{FromM: z.FromM, ToM: z.ToM, Pulses: z.Pulses, Unannounced: z.Unannounced})
	}
	for _, s := range l.Stations {
		if !s.Unstaffed {
			c.StaffedM = append(c.StaffedM, s.AtM)
		}
	}
	for i := range l.Signals {
		c.Signals = append(c.Signals, auditSignal(l, &l.Signals[i]))
	}
	return c
}

func auditSignal(l *line.Line, s *line.Signal) audit.Signal {
	kind := audit.Main
	switch {
	case s.Kind == line.Distant:
		kind = audit.Distant
	case s.Kind.Obstacle():
		kind = audit.Obstacle
	}
	zone := l.ZoneAt(s.AtM)
	return audit.Signal{
		ID: s.Name(), AtM: s.AtM, Kind: kind, PointsFromM: s.Points.FromM, PointsToM: s.Points.ToM,
		TriangleKmh: s.TriangleKmh, ReleaseKmh: s.ReleaseKmh, DangerM: s.DangerM, InfillM: s.InfillM,
		SideTrack: s.SideTrack, Permissive: s.Permissive, Semaphore: s.Semaphore, Silent: zone != nil && zone.CodesOnly,
	}
}

func auditTrain(t *files.Train) audit.Train {
	brakes := map[string]audit.Brake{"passenger": audit.Passenger, "freight-p": audit.FreightP, "freight-g": audit.FreightG}
	return audit.Train{
		LengthM: t.LengthM, MaxKmh: t.MaxKmh, FourCodes: t.FourCodes,
		Brake: brakes[t.Brake], BrakedPercent: t.BrakedPercent, RotatingPercent: t.RotatingMassPercent,
		Kv: t.Factors.Kv, Kr: t.Factors.Kr, Kt: t.Factors.Kt,
		Emergency: auditTable(t.Emergency), Service: auditTable(t.Service),
	}
}

func auditTable(t files.Table) audit.Table {
	table := audit.Table{BuildUpS: t.BuildUpS}
	for _, band := range t.Decelerations {
		table.Decelerations = append(table.Decelerations, audit.Step{From: band.FromKmh, Value: band.DecelerationMS2})
	}
	return table
}

// lineside shows the referee the signals themselves, not the messages about them.
type lineside struct{ *trackside.Trackside }

func (l lineside) Shown(signal int) audit.Shown {
	s := l.AsPassed(signal)
	return audit.Shown{
		Aspect: s.Aspect, HighHead: s.Head == supervisor.HeadHigh, LowHead: s.Head == supervisor.HeadLow,
		HeadOut: s.HeadOut, RouteKmh: s.Route.SpeedKmh, Missing: l.BaliseMissing(signal),
	}
}
