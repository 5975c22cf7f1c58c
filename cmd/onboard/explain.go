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
		Short: "Describe a rule, a key, a code, an aspect or a word",
		Long: `Describe a rule: what it does, its parameters, and where it comes from. Every
intervention ends with its rule's name. A parameter's name finds its rule too.

It also describes the cab's keys, the codes, the aspects and the railway's words,
which it finds by their Italian too. Without a name it lists the rules, and with
"glossary" the words. Speeds are in km/h.`,
		Example: `  onboard explain
  onboard explain approach-speed
  onboard explain RIC
  onboard explain giallo lampeggiante
  onboard explain doubt_percent --json`,
		ValidArgsFunction: completeName,
		RunE: func(command *cobra.Command, args []string) error {
			entries, text, err := explanation(strings.Join(args, " "))
			if err != nil {
				return err
			}
			if !asJSON {
				_, err := io.WriteString(command.OutOrStdout(), text)
				return err
			}
			encoder := json.NewEncoder(command.OutOrStdout())
			for _, entry := range entries {
				if err := encoder.Encode(entry); err != nil {
					return err
				}
			}
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print each entry as a JSON object on a line")
	return command
}

// explanation returns what a name stands for, as values and as text.
func explanation(name string) (entries []any, text string, err error) {
	switch strings.ToLower(name) {
	case "":
		for _, rule := range rulebook.All() {
			entries = append(entries, rule)
		}
		return entries, rulebook.List(), nil
	case "glossary", "glossario":
		for _, term := range rulebook.Glossary() {
			entries = append(entries, term)
		}
		return entries, rulebook.ListGlossary(), nil
	}
	entry, err := rulebook.Find(name)
	if err != nil {
		return nil, "", err
	}
	return []any{entry}, entry.Text(), nil
}

func completeName(_ *cobra.Command, args []string, typed string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	offer := func(name, description string) {
		if len(args) == 0 && strings.HasPrefix(name, typed) {
			names = append(names, cobra.CompletionWithDesc(name, description))
		}
	}
	for _, rule := range rulebook.All() {
		offer(rule.Name, rule.Summary)
	}
	for _, term := range rulebook.Glossary() {
		offer(strings.ReplaceAll(term.Name, " ", "-"), term.Meaning)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
