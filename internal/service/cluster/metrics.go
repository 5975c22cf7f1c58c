package cluster

import "github.com/prometheus/client_golang/prometheus"

// Metrics are for a server.Config.
func (o *Owner) Metrics() []prometheus.Collector {
	return []prometheus.Collector{
		gauge("lease_remaining_seconds", "How long this process may command its trains without another renewal.",
			func() float64 { return o.self.Load().remaining().Seconds() }),
		gauge("processes", "Processes that share the fleet, as this one sees them.", func() float64 {
			o.mu.RLock()
			defer o.mu.RUnlock()
			return float64(len(o.view.processes))
		}),
		counter("takeovers_total", "Trains taken over from a process that died.", func() float64 { return float64(o.takeovers.Load()) }),
	}
}

// Metrics are for a server.Config.
func (r *Recorder) Metrics() []prometheus.Collector {
	return []prometheus.Collector{
		gauge("records_waiting", "Records that have yet to reach the stream.", func() float64 { n, _, _ := r.counts(); return float64(n) }),
		counter("records_stored_total", "Records that the stream has taken.", func() float64 { _, n, _ := r.counts(); return float64(n) }),
		counter("records_dropped_total", "Records dropped because too many waited.", func() float64 { _, _, n := r.counts(); return float64(n) }),
	}
}

func gauge(name, help string, value func() float64) prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
}

func counter(name, help string, value func() float64) prometheus.Collector {
	return prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, value)
}
