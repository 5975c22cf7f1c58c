package game

import (
	"cmp"
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// cab is the train's data and the driver's switches, which outlast a jump.
type cab struct {
	// Train is complete once HasTrain is set. It is to be sent now if TrainDue, and at
	// the next stop if TrainDueAtRest.
	Train                              supervisor.Train
	HasTrain, TrainDue, TrainDueAtRest bool
	// Given is the train as the game last gave it, in its wire form.
	Given []byte

	Switch    supervisor.Cab
	Selection supervisor.Selection
	Reverser  supervisor.Reverser
	// HasReverser says that the game gives the reverser. If not, it follows the movement.
	HasReverser bool
}

// takeTrain completes the game's train data, and says what it has assumed.
func (t *Translator) takeTrain(given *pb.Train) error {
	c := &t.Cab
	if c.HasTrain && (given == nil || t.settings.Train != nil) {
		return nil
	}
	if file := t.settings.Train; file != nil {
		c.Train, c.HasTrain, c.TrainDue = *file, true, true
		t.noticef("the train is that of the train file: %s", Describe(&c.Train))
		return nil
	}
	m := new(pb.Train)
	proto.Merge(m, given)
	m.Stamp = nil
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(m)
	if err != nil || c.HasTrain && string(encoded) == string(c.Given) {
		return err
	}
	assumed := complete(m)
	train, err := wire.DecodeTrain(m)
	if err == nil {
		err = train.Validate()
	}
	if err != nil {
		return fmt.Errorf("the train cannot be supervised: %w; describe it in a train file, and give that with --train", err)
	}
	c.Train, c.Given, c.HasTrain, c.TrainDue = *train, encoded, true, true
	if len(assumed) > 0 {
		t.noticef("the train is taken to be %s. Assumed: its %s. To change that, start onboard game with --train FILE",
			Describe(train), strings.Join(assumed, ", "))
	}
	return nil
}

// complete fills in what a game leaves out, and names it.
func complete(m *pb.Train) (assumed []string) {
	// A train this long is taken for freight, which brakes worse than the default train.
	const freightFromM, freightPercent, mostByPercentKmh = 500, 70, 200
	usual := wire.FromTrain(new(trainfile.DefaultTrain()))
	if proto.Size(m) == 0 {
		m.Rank = usual.Rank
	}
	if m.LengthM == 0 {
		m.LengthM, assumed = usual.LengthM, append(assumed, "length")
	}
	if m.LengthM > freightFromM && m.Brake != pb.BrakeKind_BRAKE_KIND_PASSENGER {
		usual.Brake, usual.BrakedPercent = pb.BrakeKind_BRAKE_KIND_FREIGHT_G, freightPercent
	}
	byPercent := len(m.Emergency.GetDecelerations()) == 0
	if m.MaxKmh == 0 || byPercent && m.MaxKmh > mostByPercentKmh {
		m.MaxKmh, assumed = min(cmp.Or(m.MaxKmh, usual.MaxKmh), mostByPercentKmh), append(assumed, "top speed")
	}
	if byPercent && (m.Brake == 0 || m.BrakedPercent == 0) {
		m.Brake, m.BrakedPercent = cmp.Or(m.Brake, usual.Brake), cmp.Or(m.BrakedPercent, usual.BrakedPercent)
		assumed = append(assumed, "brake")
	}
	return assumed
}

// Describe gives the train's data that a player can check against the game.
func Describe(train *supervisor.Train) string {
	b := &train.Brakes
	brake := fmt.Sprintf("a %s brake of %.0f%%", b.Kind, b.BrakedPercent)
	if len(b.Emergency.Bands) > 0 {
		brake = "its own table of decelerations"
	}
	return fmt.Sprintf("%.0f m long, for %.0f km/h, with %s", b.LengthM, train.MaxKmh, brake)
}

// tellCab adds the train's data and the switches to an input, where the supervisor lacks them.
func (t *Translator) tellCab(in *supervisor.Input, newRun bool) {
	c, m := &t.Cab, &t.Run.Motion
	if standing := m.Kmh <= standstillKmh; newRun || c.TrainDue || c.TrainDueAtRest && standing {
		// On the move the supervisor takes no more than a lower top speed from new data.
		in.Train, c.TrainDue, c.TrainDueAtRest = new(c.Train), false, !newRun && !standing
	}
	driver := cmp.Or(in.Driver, new(supervisor.Driver))
	c.HasReverser = c.HasReverser || driver.Reverser != supervisor.ReverserUnchanged
	if !c.HasReverser && m.MovedM != 0 && (m.MovedM < 0) != (c.Reverser == supervisor.ReverserReverse) {
		if driver.Reverser = supervisor.ReverserForward; m.MovedM < 0 {
			driver.Reverser = supervisor.ReverserReverse
		}
		in.Driver = driver
	}
	c.Switch, c.Selection, c.Reverser = cmp.Or(driver.Cab, c.Switch), cmp.Or(driver.Selection, c.Selection), cmp.Or(driver.Reverser, c.Reverser)
	if newRun {
		driver.Cab, driver.Selection, driver.Reverser = c.Switch, c.Selection, c.Reverser
		in.Driver = driver
	}
}
