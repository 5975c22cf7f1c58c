package main

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/railway/rulebook"
)

func explainCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "explain [RULE]",
		Short: "Describe a rule, or list them all",
		Long: `Describe a rule: what it does, its parameters, and where it comes from. Every
intervention ends with its rule's name. A parameter's name finds its rule too.
Without a name, list the rules. Speeds are in km/h.`,
		Example: `  onboard explain
  onboard explain approach-speed
  onboard explain doubt_percent --json`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeRule,
		RunE: func(command *cobra.Command, args []string) error {
			rules, text := rulebook.All(), rulebook.List()
			if len(args) == 1 {
				rule, err := rulebook.Find(args[0])
				if err != nil {
					return err
				}
				rules, text = []rulebook.Rule{rule}, rule.Text()
			}
			if !asJSON {
				_, err := io.WriteString(command.OutOrStdout(), text)
				return err
			}
			encoder := json.NewEncoder(command.OutOrStdout())
			for _, rule := range rules {
				if err := encoder.Encode(rule); err != nil {
					return err
				}
			}
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print each rule as a JSON object on a line")
	return command
}

func completeRule(_ *cobra.Command, args []string, typed string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, rule := range rulebook.All() {
		if len(args) == 0 && strings.HasPrefix(rule.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(rule.Name, rule.Summary))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
