package server

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

// NewLogger returns the process's log. It never makes a decision wait: if w does
// not keep up, as a full pipe or a paused terminal does not, lines are dropped and
// counted. Call Sync before the process ends.
func NewLogger(w io.Writer, level, format string) (*zap.Logger, error) {
	threshold, err := zapcore.ParseLevel(level)
	if err != nil || threshold > zap.ErrorLevel {
		return nil, fmt.Errorf("the log level is %q; it must be debug, info, warn or error", level)
	}
	layout := zap.NewProductionEncoderConfig()
	layout.EncodeTime, layout.EncodeDuration = zapcore.ISO8601TimeEncoder, zapcore.StringDurationEncoder
	var encoder zapcore.Encoder
	switch strings.ToLower(format) {
	case "json":
		encoder = zapcore.NewJSONEncoder(layout)
	case "text":
		layout.EncodeLevel, layout.ConsoleSeparator = zapcore.CapitalLevelEncoder, "  "
		encoder = zapcore.NewConsoleEncoder(layout)
	default:
		return nil, fmt.Errorf("the log format is %q; it must be text or json", format)
	}
	queue := &logQueue{out: w}
	queue.note = zap.New(zapcore.NewCore(encoder, zapcore.AddSync(w), zap.WarnLevel))
	// A fleet can say one thing thousands of times at once. The bus has every record.
	const firstEachSecond, thenEvery = 100, 100
	return zap.New(zapcore.NewSamplerWithOptions(zapcore.NewCore(encoder, queue, threshold), time.Second, firstEachSecond, thenEvery)), nil
}

const maxLogQueueBytes = 1 << 20

// logQueue has a goroutine only while there is something to write.
type logQueue struct {
	out  io.Writer
	note *zap.Logger

	mu      sync.Mutex
	queued  []byte
	dropped int
	idle    chan struct{} // closed when the writing goroutine ends; nil if there is none
}

func (q *logQueue) Write(line []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.queued) > maxLogQueueBytes {
		q.dropped++
		return len(line), nil
	}
	q.queued = append(q.queued, line...)
	if q.idle == nil {
		q.idle = make(chan struct{})
		go q.drain()
	}
	return len(line), nil
}

func (q *logQueue) drain() {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.queued) > 0 {
		lines, dropped := q.queued, q.dropped
		q.queued, q.dropped = nil, 0
		q.mu.Unlock()
		_, _ = q.out.Write(lines) // There is nowhere left to say that the log has failed.
		if dropped > 0 {
			q.note.Warn("log lines were dropped, as they were not being read", zap.Int("lines", dropped))
		}
		q.mu.Lock()
	}
	close(q.idle)
	q.idle = nil
}

func (q *logQueue) Sync() error {
	q.mu.Lock()
	idle := q.idle
	q.mu.Unlock()
	if idle == nil {
		return nil
	}
	select {
	case <-idle:
		return nil
	case <-time.After(settleFor):
		return errors.New("the log is not being read")
	}
}
