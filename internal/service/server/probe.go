package server

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/vialibera/vialibera/internal/base/text"
)

// ErrUnhealthy is in the chain of Probe's error if the service fails, or does not answer.
var ErrUnhealthy = errors.New("the service fails its check")

// Probe asks a Monitor for health, or readiness. It takes the address as ListenMonitor did.
func Probe(ctx context.Context, address string, ready bool) error {
	host, port, err := splitMonitorAddress(address)
	if err != nil {
		return err
	}
	if net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	path := "/healthz"
	if ready {
		path = "/readyz"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+net.JoinHostPort(host, port)+path, nil)
	if err != nil {
		return err
	}
	// A transport of its own ignores any proxy that the environment names.
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 5 * time.Second}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnhealthy, err)
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK {
		return nil
	}
	const longest = 1 << 10
	why, _ := io.ReadAll(io.LimitReader(response.Body, longest)) // The status is the verdict, whatever of its reason came.
	return fmt.Errorf("%w: %s", ErrUnhealthy, text.Printable(string(bytes.TrimSpace(why))))
}
