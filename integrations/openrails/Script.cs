// Vialibera's train control script for Open Rails. It tells "onboard game" what the
// game sees, and obeys the answer. docs/openrails.md is its manual.
//
// The game compiles one file, so integrations/build joins this one and those in
// integrations/link into Vialibera.cs.
namespace ORTS.Scripting.Script
{
	using System;
	using System.Collections.Generic;
	using System.IO;
	using ORTS.Scripting.Api;
	// Named one by one, so that no type of the game's can make them ambiguous.
	using Command = VialiberaLink.Command;
	using ConfirmLevel = Orts.Simulation.ConfirmLevel;
	using Frame = VialiberaLink.Frame;
	using Link = VialiberaLink.Link;
	using Remark = VialiberaLink.Remark;

	public class Vialibera : TrainControlSystem
	{
		const float KmhPerMpS = 3.6f, SightM = 10000, StandstillMpS = 0.1f;
		const int MostSignals = 8, MostPosts = 24;
		// The lamps are ORTS_TCS33 and up, clear of the buttons.
		const int FirstLamp = 32;
		const int SaveFormat = 1;
		static readonly string[] Buttons = { "RF", "SR", "PRE", "RIC" };

		readonly List<string> keys = new List<string>();
		string address, brakeKind;
		float brakedPercent;
		Link link;
		string[] saved;
		Command last = new Command();
		bool gameBrakes, rearCab;

		// The script keeps its own clock and odometer. The game's are 32-bit, its distance
		// rises in reverse too, and neither need go on from a save.
		double timeS, odometerM;
		float gameS, gameM;
		bool backwards;

		public override void Initialize()
		{
			address = Setting("Broker", Link.DefaultAddress);
			brakeKind = Setting("Brake", "");
			brakedPercent = GetFloatParameter("Vialibera", "BrakedPercent", 0);
			Activated = true;
		}

		public override void Update()
		{
			// Every locomotive has a script, and only the one that is driven speaks for the train.
			if (!IsTrainControlEnabled())
			{
				Rest();
				return;
			}
			var frame = new Frame { NewRun = link == null ? saved == null : IsRearCab() != rearCab };
			if (link == null)
			{
				link = new Link(address, saved);
				saved = null;
				gameS = GameTime();
				gameM = DistanceM();
			}
			rearCab = IsRearCab();
			DescribeTrain(frame);
			// With the reverser back, the game's lists look behind the train.
			frame.Sees = !backwards && !IsDirectionReverse();
			if (frame.Sees) DescribeWay(frame);
			keys.ForEach(frame.Press);
			keys.Clear();
			Obey(link.Exchange(frame));
		}

		void Rest()
		{
			keys.Clear();
			if (link != null)
			{
				link.Close(false);
				link = null;
				Apply(new Command());
			}
			SetEmergencyBrake(gameBrakes);
		}

		void DescribeTrain(Frame frame)
		{
			// The game's speed has no sign, so the train is taken to move as the reverser stood when it started.
			if (SpeedMpS() < StandstillMpS || frame.NewRun) backwards = IsDirectionReverse();
			timeS += Math.Max(GameTime() - gameS, 0);
			odometerM += Math.Abs(DistanceM() - gameM) * (backwards ? -1 : 1);
			gameS = GameTime();
			gameM = DistanceM();

			frame.TimeS = timeS;
			frame.OdometerM = odometerM;
			frame.SpeedKmh = Math.Abs(SpeedMpS()) * KmhPerMpS;
			frame.Reverser = IsDirectionReverse() ? -1 : IsDirectionNeutral() ? 0 : 1;
			frame.LengthM = TrainLengthM();
			frame.MaxKmh = TrainMaxSpeedMpS() * KmhPerMpS;
			frame.BrakedPercent = brakedPercent;
			frame.BrakeKind = brakeKind;
		}

		void DescribeWay(Frame frame)
		{
			// Over a shorter run, a few centimetres of altitude would look like a steep gradient.
			const float leastRunM = 100;
			float fromM = 0, fromAltitudeM = AltitudeM();
			int count = 0;
			for (; count < MostSignals; count++)
			{
				SignalFeatures signal = NextGenericSignalFeatures("NORMAL", count, SightM);
				if (!Exists(signal.DistanceM)) break;
				Aspect aspect = signal.Aspect;
				bool stop = aspect == Aspect.Stop || aspect == Aspect.StopAndProceed || aspect == Aspect.Permission || aspect == Aspect.None;
				frame.AddSignal(signal.DistanceM, stop, signal.SpeedLimitMpS * KmhPerMpS, aspect.ToString());
				if (signal.DistanceM - fromM < leastRunM || signal.AltitudeM == float.MinValue) continue;
				frame.AddGradient(fromM, 1000 * (signal.AltitudeM - fromAltitudeM) / (signal.DistanceM - fromM));
				fromM = signal.DistanceM;
				fromAltitudeM = signal.AltitudeM;
			}
			if (count < MostSignals) frame.SightM = SightM;
			if (fromM == 0) frame.AddGradient(0, Math.Min(10 * CurrentGradientPercent(), 0));

			float distantM = NextGenericSignalFeatures("DISTANCE", 0, SightM).DistanceM;
			if (Exists(distantM)) frame.AddDistant(distantM);

			if (CurrentPostSpeedLimitMpS() > 0) frame.AddSpeed(0, CurrentPostSpeedLimitMpS() * KmhPerMpS);
			for (int i = 0; i < MostPosts; i++)
			{
				SpeedPostFeatures post = NextSpeedPostFeatures(i, SightM);
				if (!Exists(post.DistanceM)) break;
				if (!post.IsWarning && post.SpeedLimitMpS > 0) frame.AddSpeed(post.DistanceM, post.SpeedLimitMpS * KmhPerMpS);
			}
		}

		// The game gives float.MaxValue where there is none, and -1 for a kind of signal that the route lacks.
		static bool Exists(float distanceM) { return distanceM != -1 && distanceM <= SightM; }

		void Obey(Command command)
		{
			foreach (Remark remark in link.TakeRemarks()) Say(remark.Text, remark.Urgent);
			if (command.AcknowledgeDue && !last.AcknowledgeDue) Say("press RIC (the alerter key)", true);
			if (command.CanRearm && !last.CanRearm) Say("press RF (TCS key 1) to release the brake", false);
			Apply(command);
		}

		void Apply(Command command)
		{
			SetEmergencyBrake(command.Brake || gameBrakes);
			SetTractionAuthorization(!command.TractionCut && !gameBrakes);
			SetPenaltyApplicationDisplay(command.Brake);
			SetOverspeedWarningDisplay(command.Warning);
			SetCurrentSpeedLimitMpS((float)command.PermittedKmh / KmhPerMpS);
			SetNextSpeedLimitMpS((float)command.TargetKmh / KmhPerMpS);
			bool[] lamps = { command.Brake, command.Warning, command.AcknowledgeDue, command.CanRearm, command.OverrideArmed, command.Lost };
			for (int i = 0; i < lamps.Length; i++) SetCabDisplayControl(FirstLamp + i, lamps[i] ? 1 : 0);
			last = command;
		}

		void Say(string text, bool urgent)
		{
			Message(urgent ? ConfirmLevel.Warning : ConfirmLevel.Information, "Vialibera: " + text);
			if (urgent) TriggerSoundWarning1();
		}

		public override void HandleEvent(TCSEvent evt, string message)
		{
			int button;
			switch (evt)
			{
				// With a script in place, the game leaves its own emergency brake to the script.
				case TCSEvent.EmergencyBrakingRequestedBySimulator:
					gameBrakes = true;
					break;
				case TCSEvent.EmergencyBrakingReleasedBySimulator:
					gameBrakes = false;
					break;
				case TCSEvent.AlerterPressed:
					keys.Add(last.AcknowledgeDue ? "RIC" : "VIGILANCE");
					break;
				case TCSEvent.ThrottleChanged:
				case TCSEvent.TrainBrakeChanged:
					keys.Add("VIGILANCE");
					break;
				case TCSEvent.GenericTCSButtonPressed:
					if (int.TryParse(message, out button) && button >= 0 && button < Buttons.Length) keys.Add(Buttons[button]);
					break;
			}
		}

		public override void Save(BinaryWriter outf)
		{
			string[] run = link != null ? link.Save() : saved ?? new string[0];
			outf.Write(SaveFormat);
			outf.Write(timeS);
			outf.Write(odometerM);
			outf.Write(backwards);
			outf.Write(gameBrakes);
			outf.Write(run.Length);
			foreach (string part in run) outf.Write(part);
		}

		public override void Restore(BinaryReader inf)
		{
			if (inf.ReadInt32() != SaveFormat) throw new InvalidDataException("this game was saved with another script than this Vialibera.cs");
			timeS = inf.ReadDouble();
			odometerM = inf.ReadDouble();
			backwards = inf.ReadBoolean();
			gameBrakes = inf.ReadBoolean();
			var run = new string[inf.ReadInt32()];
			for (int i = 0; i < run.Length; i++) run[i] = inf.ReadString();
			if (link != null) link.Close(false);
			link = null;
			saved = run.Length > 0 ? run : null;
		}

		// The game pads a setting with zeros.
		string Setting(string name, string otherwise) { return GetStringParameter("Vialibera", name, otherwise).Trim('\0', ' '); }
	}
}
