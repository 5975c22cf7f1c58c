// Package sleep waits for a time, unless a context ends first.
package sleep

import (
	"context"
	"time"
)

// For waits for d, and returns the context's error if that has ended.
func For(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
	return ctx.Err()
}

// Until is For up to a time, which may have passed.
func Until(ctx context.Context, due time.Time) error { return For(ctx, time.Until(due)) }
