package wire

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/vialibera/vialibera/braking"
	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

// filled returns a value with every field set, and no two numbers or texts alike.
// A field that the core gains, and the wire does not, then fails a round trip.
func filled[T any]() (value T) {
	n := 0
	var fill func(v reflect.Value)
	fill = func(v reflect.Value) {
		n++
		switch v.Kind() {
		case reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem())
		case reflect.Struct:
			for _, field := range v.Fields() {
				fill(field)
			}
		case reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
			fallthrough
		case reflect.Array:
			for i := range v.Len() {
				fill(v.Index(i))
			}
		case reflect.Bool:
			v.SetBool(true)
		case reflect.String:
			v.SetString(fmt.Sprint("text ", n))
		case reflect.Float64:
			v.SetFloat(float64(n) + 0.1)
		case reflect.Uint8:
			v.SetUint(1)
		default:
			v.SetUint(uint64(n % 256))
		}
	}
	fill(reflect.ValueOf(&value).Elem())
	return value
}

func fullInput() supervisor.Input {
	in := filled[supervisor.Input]()
	in.Restart, in.Lost, in.Infill.Signal.Kind, in.Balises[1].Signal = nil, "", supervisor.SignalMain, nil
	return in
}

// eachFlag calls check once for every bool in a value, with that one alone unset.
func eachFlag(v reflect.Value, check func()) {
	switch v.Kind() {
	case reflect.Pointer:
		eachFlag(v.Elem(), check)
	case reflect.Slice:
		eachFlag(v.Index(0), check)
	case reflect.Struct:
		for field, value := range v.Fields() {
			if !strings.HasPrefix(field.Name, "Has") {
				eachFlag(value, check)
			}
		}
	case reflect.Bool:
		v.SetBool(false)
		check()
		v.SetBool(true)
	default:
	}
}

func TestEveryPartOfAnInputSurvivesTheWire(t *testing.T) {
	for _, asJSON := range []bool{false, true} {
		in := fullInput()
		eachFlag(reflect.ValueOf(&in), func() {
			data, err := Marshal(new(StepEncoder).Step(&in), asJSON)
			require.NoError(t, err)
			got, err := DecodeInput(TopicStep, data)
			require.NoError(t, err)
			require.Equal(t, Received{Input: in, HasTime: true}, got)
		})
	}
}

func TestAnInputSplitsIntoMessagesWithTheOdometryLast(t *testing.T) {
	in := fullInput()
	var topics []Topic
	var last Received
	for topic, m := range new(StepEncoder).Messages(&in) {
		data, err := proto.Marshal(m)
		require.NoError(t, err)
		last, err = DecodeInput(topic, data)
		require.NoError(t, err)
		topics = append(topics, topic)
	}
	assert.Equal(t, []Topic{TopicTrain, TopicSignal, TopicLine, TopicInfill, TopicCode, TopicPulses, TopicDriver, TopicOdometry}, topics)
	assert.Equal(t, supervisor.Input{TimeS: in.TimeS, Odometry: in.Odometry}, last.Input)
}

func TestEveryPartOfADecisionSurvivesTheWire(t *testing.T) {
	d := filled[supervisor.Decision]()
	d.Limit.FromM, d.Limit.ToM = math.Inf(-1), math.Inf(1)
	eachFlag(reflect.ValueOf(&d), func() {
		got := ToDecision(FromDecision(&d))
		got.Events = ToEvents([]*pb.Event{FromEvent(&d.Events[0]), FromEvent(&d.Events[1])})
		require.Equal(t, d, got)
	})
	assert.Nil(t, FromDecision(&d).Limit.ToM)
	assert.Nil(t, FromDecision(&supervisor.Decision{}).Target)
}

func TestAStatusIsWrittenAsTheGeneratedCodeWould(t *testing.T) {
	d := filled[supervisor.Decision]()
	d.Direction = strings.Repeat("long ", 4000) + "\xff"
	reply, status := Buffer(nil).Reply(&Status{
		TrainID: "t1", Session: 1 << 50, Seq: 3, Decision: &d, ValidForS: 0.5, SentUnixUS: -4, Clock: pb.Clock_CLOCK_SIM,
		OdometryStamp: supervisor.Stamp{Source: "s", Session: 5, Seq: 6}, Train: &pb.Train{Name: "n", MaxKmh: 7, LengthM: 8}, Ended: true,
	})
	want := &pb.Status{
		TrainId: "t1", Session: 1 << 50, Seq: 3, Decision: FromDecision(&d), ValidForS: 0.5, SentUnixUs: -4, Clock: pb.Clock_CLOCK_SIM,
		OdometryStamp: &pb.Stamp{Source: "s", Session: 5, Seq: 6}, TrainName: "n", TrainMaxKmh: 7, TrainLengthM: 8, Ended: true,
	}
	for got, m := range map[string]proto.Message{string(status): want, string(reply): &pb.Reply{Status: want}} {
		generated, err := proto.Marshal(m)
		require.NoError(t, err)
		assert.Equal(t, string(generated), got)
	}
	for _, m := range []proto.Message{want, want.Decision, want.Decision.Limit, want.Decision.Limit.Origin} {
		fields := m.ProtoReflect().Descriptor().Fields()
		for i := range fields.Len() {
			assert.True(t, m.ProtoReflect().Has(fields.Get(i)), "%s is never written", fields.Get(i).FullName())
		}
	}
}

// The conversions rest on the order of the enums, which this pins by name.
func TestEnumsAgreeWithTheCore(t *testing.T) {
	spell := strings.NewReplacer("-", "_", "+", "_", "*", "_STAR")
	same := func(stem string, core fmt.Stringer, wire protoreflect.Enum) {
		assert.Equal(t, stem+strings.ToUpper(spell.Replace(core.String())), fmt.Sprint(wire))
	}
	for _, a := range codes.Aspects() {
		same("ASPECT_", a, fromAspect(a))
	}
	for _, c := range codes.Codes() {
		same("RSC_CODE_", c, FromCode(c))
	}
	for m := range supervisor.ModeIsolated + 1 {
		same("MODE_", m, FromDecision(&supervisor.Decision{Mode: m}).Mode)
	}
	for b := range supervisor.BrakeReleased + 1 {
		same("BRAKE_", b, FromDecision(&supervisor.Decision{Brake: b}).Brake)
	}
	for r := range supervisor.RankP + 1 {
		same("RANK_", r, FromTrain(&supervisor.Train{Rank: r}).Rank)
	}
	for k := supervisor.EventEmergencyBrake; k <= supervisor.EventNotice; k++ {
		same("EVENT_KIND_", k, FromEvent(&supervisor.Event{Kind: k}).Kind)
	}
	for k := supervisor.KeyRIC; k <= supervisor.KeyVigilance; k <<= 1 {
		same("KEY_", k, fromKeys(k)[0])
	}

	got, err := DecodeInput(TopicStep, []byte(`{"train":{"brake":"freight-g"},
		"driver":{"cab":"off", "reverser":"reverse", "selection":"isolated"}, "pulses":{"edges":[{"carrier":"178 Hz"}]},
		"balises":[{"signal":{"kind":"distant", "head":"low",
			"way":{"block":"electric", "signals":[{"kind":"obstacle"}], "slowdowns":[{"stop":"pilot"}]}}}]}`))
	require.NoError(t, err)
	in, b := got.Input, got.Input.Balises[0]
	assert.Equal(t, []any{
		braking.FreightG, supervisor.CabOff, supervisor.ReverserReverse, supervisor.SelectionIsolated, codes.Carrier178,
		supervisor.SignalDistant, supervisor.HeadLow, supervisor.BlockElectric, supervisor.SignalObstacle, supervisor.SlowdownPilot,
	}, []any{
		in.Train.Brakes.Kind, in.Driver.Cab, in.Driver.Reverser, in.Driver.Selection, in.Pulses.Edges[0].Carrier,
		b.Signal.Kind, b.Signal.Head, b.Way.Block, b.Way.Signals[0].Kind, b.Way.Slowdowns[0].Stop,
	})
}

func TestZeroAndUnknownAreNeverPermissive(t *testing.T) {
	for _, d := range []*pb.Decision{nil, {}, {Brake: 4}, {Brake: 259}, {Brake: -1}} {
		assert.Equal(t, supervisor.BrakeEmergency, ToDecision(d).Brake)
	}
	for _, value := range []string{`null`, `0`, `"ASPECT_BLUE"`, `17`, `259`, `-253`, `""`} {
		got, err := DecodeInput(TopicStep, fmt.Appendf(nil, `{"balises":[{"signal":{"aspect":%s}}], "code":{"code":%[1]s}}`, value))
		require.NoError(t, err, value)
		assert.Equal(t, &supervisor.Signal{Kind: supervisor.SignalMain, Aspect: codes.Dark}, got.Input.Balises[0].Signal, value)
		assert.Equal(t, codes.AC, got.Input.Code.Code, value)
		assert.Equal(t, value != "null" && value != "0", len(got.Notes) == 2, value)
	}
}

func TestJSONAsPeopleWriteIt(t *testing.T) {
	for _, body := range []string{
		`{"aspect":"ASPECT_YELLOW_GREEN","nextSignalM":1200}`,
		`{"aspect":"yellow-green","next_signal_m":"1200"}`,
		`{"aspect":" Yellow Green ","next_signal_m":1.2e3,"way":null}`,
		`{"aspect":"GV","next_signal_m":1200}`,
		"\xef\xbb\xbf{\"aspect\":5,\r\n\"next_signal_m\":1200}\r\n",
		"\n\t {\"aspect\":\"yellow_green\",\"next_signal_m\":1200}",
	} {
		got, err := DecodeInput(TopicSignal, []byte(body))
		require.NoError(t, err, body)
		got.Place(77)
		assert.Equal(t, []supervisor.Balise{{
			OdometerM: 77, Signal: &supervisor.Signal{Aspect: codes.YellowGreen},
			Way: &supervisor.Way{Signals: []supervisor.SignalAhead{{DistanceM: 1200}}},
		}}, got.Input.Balises, body)
	}
}

func TestBinaryThatBeginsLikeJSON(t *testing.T) {
	data, err := proto.Marshal(&pb.Code{Stamp: &pb.Stamp{Source: strings.Repeat("s", '{'-2)}, Code: pb.RscCode_RSC_CODE_75})
	require.NoError(t, err)
	require.Equal(t, "\n{", string(data[:2]))
	got, err := DecodeInput(TopicCode, data)
	require.NoError(t, err)
	assert.Equal(t, codes.Code75, got.Input.Code.Code)
}

func TestRefusals(t *testing.T) {
	for body, cause := range map[string]string{
		`{"aspect":"green"`:                          "not valid JSON",
		`{"aspect":"green"} {}`:                      "not valid JSON",
		`["green"]`:                                  "neither a JSON object nor a protobuf Signal",
		`{"next_signal":5}`:                          `Signal has no key "next_signal" (did you mean "next_signal_m"?)`,
		`{"way":{"speeds":[{"kph":5}]}}`:             `LineSpeed has no key "kph" (did you mean "kmh"?)`,
		`{"way":{"speeds":{"kmh":5}}}`:               "speeds must be a list",
		`{"way":5}`:                                  "a Way must be an object",
		`{"id":7}`:                                   "invalid value for string field id: 7",
		`{"head":"middle"}`:                          `head cannot be "middle"; it is one of high, low`,
		`{"kind":258}`:                               "258 is not a SignalKind",
		`{"aspect":"red","aspect":"green"}`:          `duplicate field "aspect"`,
		`{"next_signal_m":1,"way":{"signals":[{}]}}`: "not both",
		`{"stamp":{"source":"` + strings.Repeat("s", 200) + `"}}`: "the limit is 128",
		`{"id":` + strings.Repeat("[", 100_000):                   "not valid JSON",
	} {
		_, err := DecodeInput(TopicSignal, []byte(body))
		assert.ErrorContains(t, err, cause)
	}
}

func TestAFieldOfALaterSchemaIsRefusedWhereverItIs(t *testing.T) {
	in := fullInput()
	step := new(StepEncoder).Step(&in)
	unknown := protowire.AppendVarint(protowire.AppendTag(nil, 99, protowire.VarintType), 1)
	var visit func(m protoreflect.Message)
	visit = func(m protoreflect.Message) {
		m.SetUnknown(unknown)
		_, err := DecodeStep(step)
		require.ErrorContains(t, err, "does not have", m.Descriptor().Name())
		m.SetUnknown(nil)
		m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
			if field.Message() != nil && field.IsList() {
				visit(value.List().Get(0).Message())
				visit(value.List().Get(1).Message())
			} else if field.Message() != nil {
				visit(value.Message())
			}
			return true
		})
	}
	visit(step.ProtoReflect())
}

func TestSubjects(t *testing.T) {
	id, topic, ok := ParseSubject(Subject("R-2104_a", TopicSignal))
	assert.Equal(t, []any{"R-2104_a", TopicSignal, true}, []any{id, topic, ok})
	require.NoError(t, CheckTrainID(id))
	for _, bad := range []string{"", "*", ">", "a.b", "a b", "a/b", "è", strings.Repeat("a", 65)} {
		require.Error(t, CheckTrainID(bad), bad)
	}
	assert.True(t, MayReplyTo("_INBOX.t1.x"))
	for _, bad := range []string{"", "vialibera.v1.t1.out.status", "$JS.API.STREAM.DELETE.x", "_INBOX.>"} {
		assert.False(t, MayReplyTo(bad), bad)
	}
}

func TestASteadyStepIsConvertedWithoutAllocating(t *testing.T) {
	full, d := fullInput(), filled[supervisor.Decision]()
	in := supervisor.Input{Odometry: full.Odometry, Code: full.Code}
	var steps StepEncoder
	buffer := make(Buffer, 0, 1024)
	assert.Zero(t, testing.AllocsPerRun(10, func() { steps.Step(&in); buffer.Reply(&Status{Decision: &d}) }))
}

// FuzzDecodeInput holds that whatever is accepted reads the same once journaled.
func FuzzDecodeInput(f *testing.F) {
	in := fullInput()
	for _, asJSON := range []bool{false, true} {
		data, err := Marshal(new(StepEncoder).Step(&in), asJSON)
		require.NoError(f, err)
		f.Add(data)
	}
	f.Add([]byte(`{"balises":[{"signal":{"aspect":"G","next_signal_m":9}}],"code":{"code":"120*"},"driver":{"press":["ric"]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := DecodeInput(TopicStep, data)
		if err != nil {
			return
		}
		once, err := proto.Marshal(new(StepEncoder).Step(&first.Input))
		require.NoError(t, err)
		if len(once) > MaxMessageBytes {
			return
		}
		second, err := DecodeInput(TopicStep, once)
		require.NoError(t, err)
		twice, err := proto.Marshal(new(StepEncoder).Step(&second.Input))
		require.NoError(t, err)
		require.Equal(t, once, twice)
	})
}
