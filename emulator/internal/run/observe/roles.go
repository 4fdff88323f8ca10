package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// post is a role in one group, or in [schemes.Nobody]'s if the role has no groups.
type post struct {
	role  schemes.Role
	group schemes.NodeID
}

type openStay struct {
	post
	// index is its place among the run's stays.
	index int
}

// nodeRoles is a node's part in the stays.
type nodeRoles struct {
	// groups holds what the node has last reported for each role.
	groups []post
	stays  []openStay
	// marked is the monitor's last mark on the node that no stay has begun with.
	marked  string
	changed bool
}

func (r *nodeRoles) setGroups(f schemes.RoleGroups) {
	r.groups, r.changed = slices.DeleteFunc(r.groups, func(p post) bool { return p.role == f.Role }), true
	for _, group := range f.Groups {
		r.groups = append(r.groups, post{f.Role, group})
	}
}

// updateStays follows a node's step, so that what changes back and forth within it leaves no stay.
func (o *Observer) updateStays(node schemes.NodeID, why result.Ending) {
	n := o.node(node)
	r := &n.posts
	r.changed = false
	var held []post
	for _, role := range n.roles {
		first := len(held)
		for _, p := range r.groups {
			if p.role == role {
				held = append(held, p)
			}
		}
		if len(held) == first {
			held = append(held, post{role, schemes.Nobody})
		}
	}
	r.stays = slices.DeleteFunc(r.stays, func(s openStay) bool {
		if slices.Contains(held, s.post) {
			return false
		}
		o.stays[s.index].Until, o.stays[s.index].Ended = o.now, why
		return true
	})
	for _, p := range held {
		if slices.ContainsFunc(r.stays, func(s openStay) bool { return s.post == p }) {
			continue
		}
		stay := result.Stay{Node: o.Name(node), Role: p.role, Group: o.Name(p.group), From: o.now}
		if slices.Index(o.config.Scheme.Roles, p.role) == 0 {
			stay.Began, r.marked = r.marked, ""
		}
		r.stays, o.stays = append(r.stays, openStay{p, len(o.stays)}), append(o.stays, stay)
	}
}

// finishedStays returns the stays in the order of their beginning.
func (o *Observer) finishedStays() []result.Stay {
	for i := range o.stays {
		if o.stays[i].Ended == "" {
			o.stays[i].Until = o.now
		}
	}
	return o.stays
}
