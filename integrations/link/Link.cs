// The part that the OpenBVE plugin and the Open Rails script share: a link to "onboard game".
namespace VialiberaLink
{
	using System;
	using System.Collections.Generic;
	using System.Diagnostics;
	using System.IO;
	using System.Net.Sockets;
	using System.Threading;

	/// <summary>What the train must do, and what its cab shows.</summary>
	internal sealed class Command
	{
		public bool Brake, TractionCut, Warning, AcknowledgeDue, CanRearm, OverrideArmed, Lost;
		public double PermittedKmh, TargetKmh;
	}

	/// <summary>Words for the driver. An urgent one tells of a brake or a warning.</summary>
	internal struct Remark
	{
		public string Text;
		public bool Urgent;
	}

	/// <summary>
	/// Carries frames to the service on a thread of its own. No method but Close waits on the network.
	/// </summary>
	internal sealed class Link
	{
		public const string DefaultAddress = "127.0.0.1:4222";

		// The brake comes on when a frame has had no answer for this long. Connecting may take a little longer.
		const int SilenceMs = 1000, FirstSilenceMs = 2000;
		const int RetryMs = 250, SnapshotEveryMs = 1000, CloseMs = 500;
		// While frames wait, one is kept for every few metres, so that a signal passed meanwhile is not lost.
		const double KeepEveryM = 5;
		const int MostFrames = 2000, MostRemarks = 20;

		sealed class Waiting
		{
			public string Frame;
			public long SinceMs;
			public bool Keep;
		}

		readonly string address;
		readonly Stopwatch clock = Stopwatch.StartNew();
		readonly Thread thread;

		// The lock guards all that follows.
		readonly object gate = new object();
		readonly List<Waiting> waiting = new List<Waiting>();
		readonly List<Remark> remarks = new List<Remark>();
		// The newest snapshot and the frames answered since. Sent again, they rebuild the run in any service.
		string snapshot = "";
		readonly List<string> answered = new List<string>();
		Command command;
		bool everAnswered, lost, closing;
		string lastError = "";
		double keptAtM;

		/// <param name="saved">What Save returned in an earlier game, or null.</param>
		public Link(string address, string[] saved)
		{
			this.address = address;
			command = new Command();
			if (saved != null && saved.Length >= 2)
			{
				command.Brake = command.TractionCut = saved[0] == "braked";
				snapshot = saved[1];
				for (int i = 2; i < saved.Length; i++) answered.Add(saved[i]);
			}
			thread = new Thread(Run) { IsBackground = true, Name = "Vialibera" };
			thread.Start();
		}

		/// <summary>Queues a frame, and returns the command in force.</summary>
		public Command Exchange(Frame frame)
		{
			var next = new Waiting { Frame = frame.ToString(), SinceMs = clock.ElapsedMilliseconds };
			lock (gate)
			{
				next.Keep = frame.MustArrive || Math.Abs(frame.OdometerM - keptAtM) >= KeepEveryM;
				if (next.Keep) keptAtM = frame.OdometerM;
				// The first in the queue may be on its way already, so it is never replaced or dropped.
				if (waiting.Count > 1 && !waiting[waiting.Count - 1].Keep) waiting.RemoveAt(waiting.Count - 1);
				if (waiting.Count >= MostFrames) waiting.RemoveAt(1);
				waiting.Add(next);
				Monitor.Pulse(gate);

				bool silent = next.SinceMs - waiting[0].SinceMs > (everAnswered ? SilenceMs : FirstSilenceMs);
				if (silent && !lost) Say("BRAKE: no answer from " + address + ". Is \"onboard game\" running?", true);
				if (lost && !silent) Say("onboard game is back", false);
				lost = silent;
				return lost ? new Command { Brake = true, TractionCut = true, Lost = true } : command;
			}
		}

		/// <summary>Returns what the driver has yet to be told.</summary>
		public Remark[] TakeRemarks()
		{
			lock (gate)
			{
				Remark[] taken = remarks.ToArray();
				remarks.Clear();
				return taken;
			}
		}

		/// <summary>Returns all that a saved game must hold, as of the last frame queued.</summary>
		public string[] Save()
		{
			lock (gate)
			{
				var saved = new List<string> { command.Brake ? "braked" : "released", snapshot };
				saved.AddRange(answered);
				foreach (Waiting w in waiting) saved.Add(w.Frame);
				return saved.ToArray();
			}
		}

		/// <summary>Stops the link. If the game is over, it waits a moment to say so.</summary>
		public void Close(bool gameOver)
		{
			lock (gate)
			{
				if (gameOver) waiting.Add(new Waiting { Frame = "{\"end\":true}" });
				closing = true;
				Monitor.Pulse(gate);
			}
			if (gameOver) thread.Join(CloseMs);
		}

		void Say(string text, bool urgent)
		{
			if (remarks.Count == MostRemarks) remarks.RemoveAt(0);
			remarks.Add(new Remark { Text = text, Urgent = urgent });
		}

		void Run()
		{
			while (true)
			{
				try
				{
					using (var nats = new Nats(address))
					{
						Rebuild(nats);
						Serve(nats);
					}
				}
				catch (Exception e)
				{
					// An exception that left this thread would end the game. The frames wait, so the train brakes.
					if (!(e is IOException || e is SocketException)) lock (gate) SayError(e.Message);
				}
				lock (gate) if (closing) return;
				Thread.Sleep(RetryMs);
			}
		}

		// Rebuild brings the service to where the run was, after a load or a lost connection.
		void Rebuild(Nats nats)
		{
			string from;
			string[] frames;
			lock (gate)
			{
				from = snapshot;
				frames = answered.ToArray();
			}
			if (from != "")
			{
				string error = Json.Parse(nats.Request("game.restore", from))["error"].Text;
				if (error != "") lock (gate) Say("a new run begins, since " + error, true);
			}
			foreach (string frame in frames) nats.Request("game.frame", frame);
		}

		void Serve(Nats nats)
		{
			long snapshotDueMs = 0;
			while (true)
			{
				Waiting next;
				lock (gate)
				{
					if (waiting.Count == 0 && !closing) Monitor.Wait(gate, RetryMs);
					if (waiting.Count == 0 && closing) return;
					next = waiting.Count > 0 ? waiting[0] : null;
				}
				if (next == null)
				{
					nats.KeepAlive();
					continue;
				}
				Json reply = Json.Parse(nats.Request("game.frame", next.Frame));
				lock (gate)
				{
					waiting.RemoveAt(0);
					answered.Add(next.Frame);
					Take(reply);
				}
				if (clock.ElapsedMilliseconds < snapshotDueMs) continue;
				string fresh = nats.Request("game.save", "{}");
				snapshotDueMs = clock.ElapsedMilliseconds + SnapshotEveryMs;
				lock (gate)
				{
					snapshot = Json.Parse(fresh)["snapshot"].Text == "" ? "" : fresh;
					answered.Clear();
				}
			}
		}

		void Take(Json reply)
		{
			Json decision = reply["status"]["decision"];
			// A reply with no status, or with a brake that we do not know, means the brake.
			bool brake = decision["brake"].Text != "BRAKE_RELEASED";
			double permittedKmh = decision["speeds"]["permitted_kmh"].Number;
			command = new Command
			{
				Brake = brake,
				TractionCut = brake || decision["traction_cut"].IsTrue,
				Warning = decision["warning"].IsTrue,
				AcknowledgeDue = decision["acknowledge_due"].IsTrue,
				CanRearm = decision["can_rearm"].IsTrue,
				OverrideArmed = decision["override_armed"].IsTrue,
				PermittedKmh = permittedKmh,
				TargetKmh = decision["target"]["rule"].Text == "" ? permittedKmh : decision["target"]["kmh"].Number,
			};
			everAnswered = true;
			SayError(reply["error"].Text);
			foreach (Json e in reply["events"].Items)
			{
				string kind = e["kind"].Text, message = e["message"].Text;
				if (kind == "EVENT_KIND_EMERGENCY_BRAKE") Say("EMERGENCY BRAKE: " + message + " (" + e["rule"].Text + ")", true);
				else if (kind == "EVENT_KIND_WARNING") Say("WARNING: " + message, true);
				else if (kind != "EVENT_KIND_MODE" && kind != "EVENT_KIND_REJECTED") Say(message, false);
			}
		}

		// SayError tells of a fault once, though it may come with every frame.
		void SayError(string error)
		{
			if (error != "" && error != lastError) Say(error, true);
			lastError = error;
		}
	}
}
