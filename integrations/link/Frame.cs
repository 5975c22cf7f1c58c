namespace VialiberaLink
{
	using System;
	using System.Collections.Generic;
	using System.Globalization;
	using System.Text;

	/// <summary>A GameFrame in JSON. proto/vialibera/v1/game.proto gives the fields.</summary>
	internal sealed class Frame
	{
		const double UnlimitedKmh = 600;

		public double TimeS, OdometerM, SpeedKmh;
		/// <summary>1 is forward, 0 neutral and -1 reverse.</summary>
		public int Reverser;
		/// <summary>Train data. A zero is left for the service to assume.</summary>
		public double LengthM = 0, MaxKmh = 0, BrakedPercent = 0, BrakeReleaseS = 0;
		public string BrakeKind = "";
		public bool NewRun;
		/// <summary>False for a frame that says nothing of the way ahead.</summary>
		public bool Sees = true;
		public double SightM;

		readonly List<string> keys = new List<string>(), signals = new List<string>(), speeds = new List<string>(), gradients = new List<string>();

		/// <summary>It says something that the next frame will not say again.</summary>
		public bool MustArrive { get { return NewRun || keys.Count > 0; } }

		public void Press(string key)
		{
			string name = Quoted("KEY_" + key);
			if (!keys.Contains(name)) keys.Add(name);
		}

		public void AddSignal(double distanceM, bool stop, double kmh, string shows)
		{
			signals.Add(At(distanceM) + (stop ? ",\"stop\":true" : "") + Optional("kmh", Math.Min(kmh, UnlimitedKmh)) + ",\"shows\":" + Quoted(shows) + "}");
		}

		public void AddDistant(double distanceM) { signals.Add(At(distanceM) + ",\"distant\":true}"); }

		public void AddSpeed(double distanceM, double kmh) { speeds.Add(At(distanceM) + ",\"kmh\":" + Number(Math.Max(1, Math.Min(kmh, UnlimitedKmh))) + "}"); }

		public void AddGradient(double distanceM, double permille)
		{
			const double steepest = 250;
			gradients.Add(At(distanceM) + ",\"permille\":" + Number(Math.Max(-steepest, Math.Min(permille, steepest))) + "}");
		}

		public override string ToString()
		{
			var json = new StringBuilder("{\"odometry\":{\"time_s\":" + Number(TimeS));
			json.Append(",\"odometer_m\":" + Number(OdometerM) + ",\"speed_kmh\":" + Number(SpeedKmh) + "}");
			json.Append(",\"train\":{\"length_m\":" + Number(Math.Round(LengthM)) + Optional("max_kmh", Math.Round(MaxKmh)));
			json.Append(Optional("braked_percent", BrakedPercent) + Optional("brake_release_s", BrakeReleaseS));
			json.Append(BrakeKind == "" ? "}" : ",\"brake\":" + Quoted(BrakeKind) + "}");
			json.Append(",\"driver\":{\"reverser\":\"REVERSER_" + (Reverser > 0 ? "FORWARD" : Reverser < 0 ? "REVERSE" : "NEUTRAL") + "\"");
			json.Append(",\"press\":" + List(keys) + "}");
			if (Sees)
			{
				json.Append(",\"ahead\":{\"signals\":" + List(signals) + ",\"speeds\":" + List(speeds));
				json.Append(",\"gradients\":" + List(gradients) + Optional("sight_m", SightM) + "}");
			}
			return json.Append(NewRun ? ",\"new_run\":true}" : "}").ToString();
		}

		static string At(double distanceM) { return "{\"distance_m\":" + Number(distanceM); }

		static string Optional(string name, double value) { return value > 0 ? ",\"" + name + "\":" + Number(value) : ""; }

		static string List(List<string> items) { return "[" + string.Join(",", items.ToArray()) + "]"; }

		// The invariant culture keeps an Italian Windows from writing decimal commas.
		static string Number(double value) { return value.ToString("0.###", CultureInfo.InvariantCulture); }

		static string Quoted(string text)
		{
			var quoted = new StringBuilder("\"");
			foreach (char c in text)
			{
				if (c < ' ' || c == '"' || c == '\\') quoted.Append("\\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture));
				else quoted.Append(c);
			}
			return quoted.Append('"').ToString();
		}
	}
}
