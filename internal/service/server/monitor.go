package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.uber.org/zap"
)

const (
	stalledAfter = 10 * time.Second
	// A denied publish is repeated with every Status, for as long as it is denied.
	denialLasts = 5 * time.Second
)

// Monitor is the address at which probes and Prometheus reach a service. A nil
// Monitor does nothing.
type Monitor struct {
	listener net.Listener
	server   http.Server
}

// ListenMonitor takes HOST:PORT, where an empty host is loopback. It returns nil
// for an empty address.
func ListenMonitor(ctx context.Context, address string) (*Monitor, error) {
	if address == "" {
		return nil, nil
	}
	host, port, err := splitMonitorAddress(address)
	if err != nil {
		return nil, err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("monitor: %w", err)
	}
	const patience = 10 * time.Second
	return &Monitor{listener, http.Server{ReadTimeout: patience, WriteTimeout: patience, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10}}, nil
}

func splitMonitorAddress(address string) (host, port string, err error) {
	if host, port, err = net.SplitHostPort(address); err != nil {
		return "", "", fmt.Errorf("monitor address %q must be HOST:PORT, such as 127.0.0.1:9464", address)
	}
	return cmp.Or(host, "127.0.0.1"), port, nil
}

// URL is where the monitor listens.
func (m *Monitor) URL() string {
	if m == nil {
		return ""
	}
	return "http://" + m.listener.Addr().String()
}

// Serve answers for a service, in the background.
func (m *Monitor) Serve(s *Service) {
	if m == nil {
		return
	}
	m.server.Handler = s.Handler()
	go func() {
		if err := m.server.Serve(m.listener); !errors.Is(err, http.ErrServerClosed) {
			s.log.Error("the monitor has stopped", zap.Error(err))
		}
	}()
}

// Close stops the monitor.
func (m *Monitor) Close() {
	if m != nil {
		_, _ = m.server.Close(), m.listener.Close() // One of them finds the listener closed.
	}
}

// Handler serves /healthz, /readyz and /metrics.
func (s *Service) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /healthz", probe(s.health))
	mux.Handle("GET /readyz", probe(s.readiness))
	mux.Handle("GET /metrics", promhttp.HandlerFor(s.metrics.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	return mux
}

func probe(check func() error) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if err := check(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok") // A prober that has gone needs no answer.
	}
}

// health fails only for what a restart would cure, since a restart brakes every train.
func (s *Service) health() error {
	if s.conn.IsClosed() {
		return errors.New("the connection to the broker is closed")
	}
	if stalled := s.now() - instant(s.lastTick.Load()); stalled > stalledAfter {
		return fmt.Errorf("no tick for %v", stalled.Round(time.Second))
	}
	return nil
}

func (s *Service) readiness() error {
	switch denied := s.denied.Load(); {
	case s.stopping.Load():
		return errors.New("stopping")
	case !s.conn.IsConnected():
		return errors.New("not connected to the broker")
	case denied != nil && (s.now()-denied.at < denialLasts || strings.Contains(denied.err.Error(), "Subscription")):
		return denied.err
	case s.conflict() != nil:
		return s.conflict()
	case s.config.Ready != nil:
		return cmp.Or(s.config.Ready(), s.health())
	}
	return s.health()
}
