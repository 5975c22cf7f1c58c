package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBothCommandsPrintTheAddressOfAWorkingCab(t *testing.T) {
	const token = "0123456789abcdef"
	for _, c := range []struct{ args, printedToken, frame string }{
		{"drive --no-journal", token, `"builtIn":true`},
		{"run --no-journal --broker 127.0.0.1:0 --train-id r1", "TOKEN", `"trainId":"r1"`},
	} {
		t.Run(strings.Fields(c.args)[0], func(t *testing.T) {
			address := serveCab(t, c.args+" --listen 127.0.0.1:0 --token "+token)
			page, printedToken, _ := strings.Cut(address, "?token=")
			assert.Equal(t, c.printedToken, printedToken)

			request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, page+"frames", nil)
			require.NoError(t, err)
			request.Header.Set("Authorization", "Bearer "+token)
			response, err := http.DefaultClient.Do(request)
			require.NoError(t, err)
			defer func() { assert.NoError(t, response.Body.Close()) }()
			frame, err := bufio.NewReader(response.Body).ReadString('\n')
			require.NoError(t, err)
			assert.Contains(t, frame, c.frame)
		})
	}
}

// serveCab runs a command until the test ends, and returns the address that it printed.
func serveCab(t *testing.T, args string) string {
	t.Helper()
	output, printed := io.Pipe()
	root := rootCommand()
	root.SetArgs(strings.Fields(args))
	root.SetOut(printed)
	root.SetErr(printed)
	ctx, interrupt := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() {
		done <- root.ExecuteContext(ctx)
		_ = printed.Close()
	}()
	t.Cleanup(func() {
		interrupt()
		assert.NoError(t, <-done)
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if address := regexp.MustCompile(`http://[^\s"]+`).FindString(lines.Text()); address != "" {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return address
		}
	}
	t.Fatal("no address was printed")
	return ""
}
