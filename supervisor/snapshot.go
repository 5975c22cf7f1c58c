package supervisor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/supervisor/internal/snapshot"
)

// MaxSnapshotBytes bounds a snapshot. An everyday one has a few kilobytes.
const MaxSnapshotBytes = 8 << 20

// Clone returns a supervisor that shares nothing with this one, and will decide
// exactly as this one does on the same inputs.
func (s *Supervisor) Clone() *Supervisor {
	u := newUnit(s.Params())
	u.train, u.next, u.Train = s.unit.train, s.unit.next, s.unit.Train // Their tables are never changed in place.
	snapshot.Copy(u.snapshotParts, s.unit.snapshotParts)
	return &Supervisor{u}
}

// MarshalBinary returns a snapshot of the whole supervisor, with its parameters.
// It has a format version and a checksum, and later releases will load it.
func (s *Supervisor) MarshalBinary() ([]byte, error) {
	if s.unit == nil {
		return nil, errors.New("the supervisor was not made by New")
	}
	data := snapshot.Save(s.unit.snapshot)
	return data, checkSnapshotSize(data)
}

// UnmarshalBinary replaces the supervisor with a snapshot. It may be called on a zero
// Supervisor. A snapshot that is damaged, too large, of a newer format or of an
// impossible state is refused, and the supervisor stays as it was.
//
// The checksum guards against accidents only. Whoever may load a snapshot can undo a trip.
func (s *Supervisor) UnmarshalBinary(data []byte) error {
	u := newUnit(DefaultParams())
	err := checkSnapshotSize(data)
	if err == nil {
		err = snapshot.Load(data, u.snapshot)
	}
	if err != nil {
		return fmt.Errorf("snapshot not loaded: %w", err)
	}
	s.unit = u
	return nil
}

// Resume lets a supervisor go on under a new clock and new senders, as after a load.
// The time of the next Input counts as the instant of the last one, whether it is
// earlier or later, and each sender's next message may have any Stamp.
func (s *Supervisor) Resume() {
	s.unit.Motion.Resume()
	s.unit.link.ForgetSenders()
	s.unit.running = false
}

func checkSnapshotSize(data []byte) error {
	if len(data) > MaxSnapshotBytes {
		return fmt.Errorf("it has %d bytes; the limit is %d", len(data), MaxSnapshotBytes)
	}
	return nil
}

func (u *unit) snapshot(c *snapshot.Codec) {
	// The parameters go in the order of their fields. A new one needs a new format version.
	params := reflect.ValueOf(&u.Params).Elem()
	for i := range params.NumField() {
		switch value := params.Field(i).Addr().Interface().(type) {
		case *float64:
			c.Number(value)
		case *bool:
			c.Bool(value)
		}
	}
	if c.Loading() {
		c.Refuse(Params(u.Params).Validate())
	}
	hasTrain := u.Train.Model != nil
	if c.Bool(&hasTrain); hasTrain {
		u.train.snapshot(c)
		u.next.snapshot(c)
	}
	if hasTrain && c.Loading() {
		var err error
		u.Train, err = u.train.core()
		c.Refuse(cmp.Or(err, u.next.Validate()))
	}
	u.snapshotParts(c)
}

func (u *unit) snapshotParts(c *snapshot.Codec) {
	snapshot.Choice(c, allKeys, &u.heldKeys)
	c.Bool(&u.running, &u.hasNext, &u.decision.CanRearm)
	c.Speed(&u.Train.LowerKmh)
	c.Number(&u.Train.LowerFromM)
	c.Require(!u.hasNext || u.Train.Model != nil, "train data waits to replace none")
	for _, part := range []interface{ Snapshot(*snapshot.Codec) }{
		&u.Motion, &u.way, &u.signals, &u.brake, &u.link, &u.runs, &u.rsc, &u.scmt, &u.cab, &u.limits, &u.curves,
	} {
		part.Snapshot(c)
	}
	if c.Loading() && len(u.limits.All()) > 0 {
		// Every step ends with limits that fit its situation.
		u.limits.Remember(u.situation())
		u.decide(new(u.curves.Display()), u.decision.CanRearm)
	}
}

func (t *Train) snapshot(c *snapshot.Codec) {
	b := &t.Brakes
	snapshot.Text(c, &t.Stamp.Source, &t.Name)
	snapshot.Choice(c, math.MaxUint64, &t.Stamp.Session, &t.Stamp.Seq)
	snapshot.Choice(c, RankP, &t.Rank)
	snapshot.Choice(c, math.MaxUint8, &b.Kind)
	c.Bool(&t.FourCodes, &b.HasRotatingMass)
	c.Number(&t.MaxKmh, &b.LengthM, &b.BrakedPercent, &b.RotatingMassPercent, &b.Kv, &b.Kr, &b.Kt, &b.ReleaseS, &b.Adhesion)
	for _, table := range []*braking.Table{&b.Emergency, &b.Service} {
		c.Number(&table.BuildUpS)
		snapshot.List(c, &table.Bands, math.MaxUint8, func(band *braking.Band, c *snapshot.Codec) {
			c.Number(&band.FromKmh, &band.DecelerationMS2)
		})
	}
}
