"""Tables of turn costs and bans."""
