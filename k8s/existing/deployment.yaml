# Stands for your own Deployment, with its two changes marked.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: my-relay
  labels:
    sluice: sidecar # 1. Ask for the sidecar.
spec:
  selector:
    matchLabels: { app: my-relay }
  template:
    metadata:
      labels: { app: my-relay }
    spec:
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: relay
          image: registry.example.com/my-relay:1.0
          ports:
            - containerPort: 7777
          securityContext:
            runAsUser: 1000
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          lifecycle: # 2. Outlive Sluice's drain.
            preStop:
              sleep: { seconds: 20 }
