package scenario

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/simulation/driver"
	"github.com/vialibera/vialibera/internal/testkit/testenv"
)

func example(t testing.TB, name string) *Scenario {
	s, err := Load(testenv.Root(t, "examples", "scenarios", name+".yaml"))
	require.NoError(t, err)
	return s
}

// BenchmarkClosedLoop runs whole trips at 10 Hz, setting up included.
func BenchmarkClosedLoop(b *testing.B) {
	for _, name := range []string{"valdoro", "mountain-freight", "high-speed"} {
		for _, kind := range []driver.Kind{driver.Lineside, driver.Cab} {
			b.Run(name+"/"+kind.String(), func(b *testing.B) {
				s := example(b, name)
				s.Driver.Kind = kind
				simulatedS := 0.0
				for b.Loop() {
					result, err := Run(b.Context(), s, nil)
					require.NoError(b, err)
					simulatedS += result.TimeS
				}
				b.ReportMetric(simulatedS/b.Elapsed().Seconds(), "x-real-time")
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())*s.Step()/simulatedS, "ns/step")
			})
		}
	}
}
