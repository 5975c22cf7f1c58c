package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vialibera/vialibera/internal/base/text"
	"github.com/vialibera/vialibera/internal/base/units"
)

// addGroup adds commands that the help lists together, in this order.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
	}
	root.AddCommand(commands...)
}

// explainUsage makes root and every command under it tell a mistake on the
// command line in the user's terms, and not in those of the parser.
func explainUsage(root *cobra.Command) {
	root.SetFlagErrorFunc(flagError)
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	checkArguments(root)
	help, _, _ := root.Find([]string{"help"})
	help.Args = func(_ *cobra.Command, args []string) error {
		topic, rest, err := root.Find(args)
		if err == nil && len(rest) > 0 && topic.HasSubCommands() {
			return unknownCommand(topic, rest[0])
		}
		return err
	}
}

func checkArguments(command *cobra.Command) {
	for _, sub := range command.Commands() {
		checkArguments(sub)
	}
	if !command.Runnable() {
		// Otherwise a misspelt subcommand would print the help and exit 0.
		command.RunE = func(*cobra.Command, []string) error { return pflag.ErrHelp }
	}
	// Of the command's own Args only the verdict is used.
	counted := command.Args
	command.Args = func(_ *cobra.Command, args []string) error {
		if err := checkFlagValues(command); err != nil {
			return err
		}
		switch {
		case command.HasSubCommands() && len(args) > 0:
			return unknownCommand(command, args[0])
		case counted == nil || counted(command, args) == nil:
			return nil
		case len(args) == 0:
			return fmt.Errorf("%s needs a file; usage: %s", command.Name(), command.UseLine())
		default:
			return fmt.Errorf("%q is an argument too many; usage: %s", args[len(args)-1], command.UseLine())
		}
	}
}

// unknownCommand also looks a level down, so that "check" finds "line check".
func unknownCommand(parent *cobra.Command, word string) error {
	var names []string
	paths := map[string]string{}
	commands := slices.Clone(parent.Commands())
	for _, child := range parent.Commands() {
		commands = append(commands, child.Commands()...)
	}
	for _, command := range commands {
		if !command.Hidden {
			names, paths[command.Name()] = append(names, command.Name()), command.CommandPath()
		}
	}
	if meant := text.Nearest(word, names); text.IsSlip(word, meant) {
		return fmt.Errorf("unknown command %q; did you mean %q?", word, paths[meant])
	}
	return fmt.Errorf("unknown command %q; %s", word, seeHelp(parent))
}

// checkFlagValues catches "--report --json", which would write a file of that name.
func checkFlagValues(command *cobra.Command) (err error) {
	command.Flags().Visit(func(flag *pflag.Flag) {
		if name, isFlag := strings.CutPrefix(flag.Value.String(), "--"); isFlag && command.Flags().Lookup(name) != nil {
			err = fmt.Errorf("--%s needs a value, but is followed by --%s", flag.Name, name)
		}
	})
	return err
}

// wantedValues says what each type of flag takes.
var wantedValues = map[string]string{
	"bool":     "true or false, or no value",
	"duration": "a time with its unit, such as 30s or 5m",
	"float64":  "a number, with a decimal point and no unit",
	"int":      "a whole number",
	"int64":    "a whole number",
	"uint":     "a whole number, 0 or more",
	"uint32":   "a whole number, 0 or more",
	"uint64":   "a whole number, 0 or more",
}

func flagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if _, isPosition := invalid.GetFlag().Value.(*units.Position); isPosition && strings.Contains(invalid.GetValue(), "+") {
			return fmt.Errorf("--%s is %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
		}
		if wanted, known := wantedValues[invalid.GetFlag().Value.Type()]; known {
			return fmt.Errorf("--%s is %q; it must be %s", invalid.GetFlag().Name, invalid.GetValue(), wanted)
		}
	}
	if args := command.Flags().Args(); command.HasSubCommands() && len(args) > 0 {
		return unknownCommand(command, args[0])
	}
	cause := text.Printable(err.Error())
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		// "-line" is read as a run of one-letter flags.
		typed := unknown.GetSpecifiedShortnames()
		if typed == "" {
			typed = unknown.GetSpecifiedName()
		}
		if meant := text.Nearest(typed, names); text.IsSlip(typed, meant) {
			return fmt.Errorf("%s; did you mean --%s?", cause, meant)
		}
	}
	return fmt.Errorf("%s; %s", cause, seeHelp(command))
}

func seeHelp(command *cobra.Command) string {
	return fmt.Sprintf(`see "%s --help"`, command.CommandPath())
}
