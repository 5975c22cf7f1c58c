package campaign

import (
	"github.com/vialibera/vialibera/internal/assurance/referee"
	"github.com/vialibera/vialibera/internal/railway/line"
	"github.com/vialibera/vialibera/internal/railway/trackside"
	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

// This file copies the truth into the referee's own types. It decides nothing.

func newCourse(l *line.Line, t *trainfile.Train) *referee.Course {
	c := &referee.Course{Train: auditTrain(t), TelephoneBlock: l.Block == line.Telephone, Dispatcher: l.Dispatcher, OldEdition: l.Edition != line.EditionCurrent}
	for _, s := range l.Speeds {
		c.Speeds = append(c.Speeds, referee.Step{From: s.AtM, Value: s.Kmh.For(t.Rank)})
	}
	for _, g := range l.Gradients {
		c.Gradients = append(c.Gradients, referee.Step{From: g.AtM, Value: g.Permille})
	}
	for _, s := range l.Slowdowns {
		c.Slowdowns = append(c.Slowdowns, referee.Slowdown{
			FromM: s.FromM, ToM: s.ToM, Kmh: s.Kmh,
			StopFirst: s.Stop == supervisor.SlowdownStopFirst, Pilot: s.Stop == supervisor.SlowdownPilot,
		})
	}
	for _, z := range l.Coded {
		c.Zones = append(c.Zones, referee.Zone{FromM: z.FromM, ToM: z.ToM, Pulses: z.Pulses, Unannounced: z.Unannounced})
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

func auditSignal(l *line.Line, s *line.Signal) referee.Signal {
	kind := referee.Main
	switch {
	case s.Kind == line.Distant:
		kind = referee.Distant
	case s.Kind.Obstacle():
		kind = referee.Obstacle
	}
	zone := l.ZoneAt(s.AtM)
	return referee.Signal{
		ID: s.Name(), AtM: s.AtM, Kind: kind, PointsFromM: s.Points.FromM, PointsToM: s.Points.ToM,
		TriangleKmh: s.TriangleKmh, ReleaseKmh: s.ReleaseKmh, DangerM: s.DangerM, InfillM: s.InfillM,
		SideTrack: s.SideTrack, Permissive: s.Permissive, Semaphore: s.Semaphore, Starting: s.Starting,
		Silent: zone != nil && zone.CodesOnly,
	}
}

func auditTrain(t *trainfile.Train) referee.Train {
	brakes := map[string]referee.Brake{"passenger": referee.Passenger, "freight-p": referee.FreightP, "freight-g": referee.FreightG}
	return referee.Train{
		LengthM: t.LengthM, MaxKmh: t.MaxKmh, FourCodes: t.FourCodes,
		Brake: brakes[t.Brake], BrakedPercent: t.BrakedPercent, RotatingPercent: t.RotatingMassPercent,
		Kv: t.Factors.Kv, Kr: t.Factors.Kr, Kt: t.Factors.Kt,
		Adhesion: t.Adhesion, QuickRelease: t.BrakeReleaseS > 0,
		Emergency: auditTable(t.Emergency), Service: auditTable(t.Service),
	}
}

func auditTable(t trainfile.Table) referee.Table {
	table := referee.Table{BuildUpS: t.BuildUpS}
	for _, band := range t.Decelerations {
		table.Decelerations = append(table.Decelerations, referee.Step{From: band.FromKmh, Value: band.DecelerationMS2})
	}
	return table
}

// lineside shows the referee the signals themselves, not the messages about them.
type lineside struct{ *trackside.Trackside }

func (l lineside) Shown(signal int) referee.Shown {
	s := l.AsPassed(signal)
	return referee.Shown{
		Aspect: s.Aspect, HighHead: s.Head == supervisor.HeadHigh, LowHead: s.Head == supervisor.HeadLow,
		HeadOut: s.HeadOut, RouteKmh: s.Route.SpeedKmh, Missing: l.BaliseMissing(signal),
	}
}
