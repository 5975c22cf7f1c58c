namespace VialiberaLink
{
	using System.Collections.Generic;
	using System.Globalization;
	using System.Text;

	/// <summary>A JSON value. Open Rails gives a script no library for it. What is absent reads as empty, 0 or false.</summary>
	internal sealed class Json
	{
		static readonly Json Absent = new Json();

		public string Text = "";
		public readonly List<Json> Items = new List<Json>();
		string key;

		public bool IsTrue { get { return Text == "true"; } }

		public double Number { get { return Text == "" ? 0 : double.Parse(Text, CultureInfo.InvariantCulture); } }

		public Json this[string name] { get { return Items.Find(item => item.key == name) ?? Absent; } }

		public static Json Parse(string json)
		{
			int at = 0;
			return Read(json, ref at);
		}

		static Json Read(string s, ref int at)
		{
			var value = new Json();
			char first = Skip(s, ref at);
			if (first == '{' || first == '[')
			{
				for (at++; Skip(s, ref at) != '}' && s[at] != ']';)
				{
					string name = first == '{' ? Read(s, ref at).Text : null;
					Json item = Read(s, ref at);
					item.key = name;
					value.Items.Add(item);
				}
				at++;
				return value;
			}
			var text = new StringBuilder();
			if (first == '"')
			{
				for (at++; s[at] != '"'; at++) text.Append(s[at] == '\\' ? Unescape(s, ref at) : s[at]);
				at++;
			}
			else
			{
				do text.Append(s[at++]); while (at < s.Length && ",]} \t\r\n".IndexOf(s[at]) < 0);
			}
			value.Text = text.ToString();
			return value;
		}

		static char Skip(string s, ref int at)
		{
			while (",: \t\r\n".IndexOf(s[at]) >= 0) at++;
			return s[at];
		}

		// Unescape makes a space of a line break, since a message is shown on one line.
		static char Unescape(string s, ref int at)
		{
			char c = s[++at];
			if (c != 'u') return char.IsLetter(c) ? ' ' : c;
			at += 4;
			return (char)int.Parse(s.Substring(at - 3, 4), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
		}
	}
}
