package server

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/vialibera/vialibera/internal/railway/rulebook"
	"github.com/vialibera/vialibera/internal/service/journal"
	"github.com/vialibera/vialibera/supervisor"
)

// metrics have no label by train, which would cost a fleet more than its supervisors do.
type metrics struct {
	registry *prometheus.Registry

	inputs, rejected, flooded, turnedAway prometheus.Counter
	overruns, unsent, reconnects          prometheus.Counter
	restores, handovers                   prometheus.Counter
	interventions                         *prometheus.CounterVec
	stepTime, decisionTime, inputAge      prometheus.Histogram
	journalFaults                         prometheus.Gauge
}

func newMetrics(s *Service) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	ours := prometheus.WrapRegistererWithPrefix("vialibera_", registry)
	ours.MustRegister(s.config.Metrics...)
	f := promauto.With(ours)
	counter := func(name, help string) prometheus.Counter {
		return f.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	histogram := func(name, help string, buckets []float64) prometheus.Histogram {
		return f.NewHistogram(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets})
	}
	dropped := f.NewCounterVec(prometheus.CounterOpts{Name: "inputs_dropped_total", Help: "Inputs dropped unread."}, []string{"reason"})
	observeState(f, s)
	interventions := f.NewCounterVec(prometheus.CounterOpts{Name: "interventions_total", Help: "Emergency brakes, warnings and rearms."}, []string{"kind", "rule"})
	// Prometheus sees no increase in a series that begins at 1, so an alert would miss the first brake.
	for _, kind := range []supervisor.EventKind{supervisor.EventEmergencyBrake, supervisor.EventWarning, supervisor.EventRearmed} {
		for _, rule := range rulebook.Onboard() {
			interventions.WithLabelValues(kind.String(), string(rule))
		}
	}
	return &metrics{
		registry:      registry,
		inputs:        counter("inputs_total", "Input messages received."),
		rejected:      counter("inputs_rejected_total", "Inputs, or parts of them, that could not be used."),
		flooded:       dropped.WithLabelValues("flood"),
		turnedAway:    dropped.WithLabelValues("train_refused"),
		overruns:      counter("overruns_total", "Times that the whole process fell behind the broker and lost inputs."),
		unsent:        counter("outputs_dropped_total", "Outputs that could not be published."),
		restores:      counter("restores_total", "Snapshots loaded on in.train.restore."),
		handovers:     counter("handovers_total", "Trains received unbraked from a process that was stopping."),
		reconnects:    counter("reconnects_total", "Times that the link to the broker came back."),
		interventions: interventions,
		stepTime:      histogram("step_seconds", "Time in the supervisor for one step.", prometheus.ExponentialBuckets(0.5e-6, 2, 12)),
		decisionTime:  histogram("decision_seconds", "Time from taking an input off the link to publishing its decision.", prometheus.ExponentialBuckets(4e-6, 4, 10)),
		inputAge: histogram("input_age_seconds", "Age of each train's newest odometry, sampled once a second.",
			[]float64{0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 5, 60}),
		journalFaults: f.NewGauge(prometheus.GaugeOpts{Name: "journals_failing", Help: "Journals that are not reaching the disk."}),
	}
}

func observeState(f promauto.Factory, s *Service) {
	gauge := func(name, help string, value func() float64) {
		f.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
	}
	counter := func(name, help string, value func() float64) {
		f.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, value)
	}
	stats := func() journal.Stats {
		if s.store == nil {
			return journal.Stats{}
		}
		return s.store.Stats()
	}
	gauge("trains", "Trains supervised now.", func() float64 { return float64(s.fleet.size()) })
	gauge("journal_disk_bytes", "Size of the journals on disk.", func() float64 { return float64(stats().DiskBytes) })
	gauge("journal_queued_bytes", "Journal data waiting for the disk.", func() float64 { return float64(stats().QueuedBytes) })
	counter("journal_steps_dropped_total", "Steps supervised but not recorded.", func() float64 { return float64(stats().DroppedSteps) })
	counter("journal_write_errors_total", "Failed writes of journals and checkpoints.", func() float64 { return float64(stats().WriteErrors) })
}
