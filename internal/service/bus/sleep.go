package bus

import (
	"context"
	"time"
)

// Sleep waits for d, and returns the context's error if that has ended.
func Sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
	return ctx.Err()
}

// SleepUntil is Sleep up to a time, which may have passed.
func SleepUntil(ctx context.Context, due time.Time) error { return Sleep(ctx, time.Until(due)) }
