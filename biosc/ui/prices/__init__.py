"""The Prices page's panels. They choose among a plan's price views, which `biosc.maps` draws."""
