namespace VialiberaLink
{
	using System;
	using System.Globalization;
	using System.IO;
	using System.Net.Sockets;
	using System.Text;

	/// <summary>As much of the NATS protocol as one request at a time needs.</summary>
	internal sealed class Nats : IDisposable
	{
		const string Prefix = "vialibera.v1.game.";
		const int TimeoutMs = 3000, MostBytes = 1 << 20;

		readonly TcpClient client;
		readonly Stream input;
		readonly string inbox = "_INBOX.game." + Guid.NewGuid().ToString("N");

		public Nats(string address)
		{
			int colon = address.LastIndexOf(':'), port;
			if (colon < 1 || !int.TryParse(address.Substring(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out port))
				throw new FormatException("the address \"" + address + "\" must be HOST:PORT, such as " + Link.DefaultAddress);
			client = new TcpClient(address.Substring(0, colon).Trim('[', ']'), port) { NoDelay = true, ReceiveTimeout = TimeoutMs, SendTimeout = TimeoutMs };
			input = new BufferedStream(client.GetStream());
			Write("CONNECT {\"verbose\":false}\r\nSUB " + inbox + " 1\r\n");
		}

		public string Request(string topic, string json)
		{
			string length = Encoding.UTF8.GetByteCount(json).ToString(CultureInfo.InvariantCulture);
			Write("PUB " + Prefix + topic + " " + inbox + " " + length + "\r\n" + json + "\r\n");
			string line;
			do line = ReadLine(); while (!line.StartsWith("MSG ", StringComparison.Ordinal));

			int size = int.Parse(line.Substring(line.LastIndexOf(' ') + 1), CultureInfo.InvariantCulture);
			if (size > MostBytes) throw new IOException("the answer is too long");
			var body = new byte[size];
			for (int got = 0, n; got < size; got += n)
				if ((n = input.Read(body, got, size - got)) == 0) throw new EndOfStreamException();
			ReadLine();
			return Encoding.UTF8.GetString(body);
		}

		/// <summary>Keeps the broker from dropping the connection of a paused game.</summary>
		public void KeepAlive()
		{
			Write("PING\r\n");
			while (ReadLine() != "PONG") { }
		}

		public void Dispose() { client.Close(); }

		// ReadLine also answers the broker's PING.
		string ReadLine()
		{
			var line = new StringBuilder();
			for (int b; (b = input.ReadByte()) != '\n';)
			{
				if (b < 0 || line.Length > MostBytes) throw new EndOfStreamException();
				if (b != '\r') line.Append((char)b);
			}
			string text = line.ToString();
			if (text == "PING") Write("PONG\r\n");
			return text;
		}

		void Write(string text)
		{
			byte[] bytes = Encoding.UTF8.GetBytes(text);
			client.GetStream().Write(bytes, 0, bytes.Length);
		}
	}
}
