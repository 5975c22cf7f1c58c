// Command onboard is Vialibera's train protection unit and its tools.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	exitDone        = 0
	exitCheckFailed = 1
	exitBadInput    = 2
)

// checkFailedError marks a command that did its job and found a fault. Every
// other error is bad input or usage.
type checkFailedError struct{ error }

func checkFailed(format string, args ...any) error {
	return checkFailedError{fmt.Errorf(format, args...)}
}

func init() { cobra.EnableCommandSorting = false }

func main() { os.Exit(execute()) }

func execute() int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// A closed terminal stops a command as cleanly as Ctrl-C does, unless it runs under nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	// A second signal ends a command that is slow to shut down. A closing terminal may send
	// SIGHUP twice, which says nothing of the kind.
	context.AfterFunc(ctx, func() {
		signal.Ignore(syscall.SIGHUP)
		stop()
	})

	err := rootCommand().ExecuteContext(ctx)
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(os.Stderr, "onboard:", err)
	if errors.As(err, new(checkFailedError)) {
		return exitCheckFailed
	}
	return exitBadInput
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "onboard",
		Short: "Italian-style train protection (RSC and SCMT) for simulators and recorded trips",
		Long: `Vialibera supervises a train as Italian RSC and SCMT equipment would.
It is for simulation, training and analysis, and is not certified for a real train.

New here? Try "onboard demo", then "onboard drive".

Exit status: 0 done, 1 a check failed, 2 bad input or usage.`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	addGroup(root, "See it work:", demoCommand(), driveCommand())
	addGroup(root, "Connect a simulator:", runCommand(), gameCommand(), tailCommand(), sumoCommand())
	addGroup(root, "Watch over a service:", statusCommand(), healthCommand())
	addGroup(root, "Study a recorded trip:", replayCommand(), verifyCommand())
	addGroup(root, "Test a layout:", lineCommand(), simCommand(), campaignCommand())
	addGroup(root, "Look up:", explainCommand(), curveCommand())
	addGroup(root, "About this program:", versionCommand())
	root.SetHelpCommandGroupID("About this program:")
	root.SetCompletionCommandGroupID("About this program:")
	explainUsage(root)
	root.SetVersionTemplate("{{.Version}}")
	return root
}
